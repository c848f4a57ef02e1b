// Node's caches of loaded modules. That of ES modules has no public API, so a worker is started with
// `--expose-internals`. Where that fails, ES modules are out of sight and nothing can be reloaded.
import Module, { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

interface ModuleJob {
  module?: { getStatus(): number; getNamespace(): unknown };
}

/** By URL, and then by the type in the import's attributes. */
type EsmCache = Map<string, Record<string, ModuleJob | undefined>>;

/** V8's status of a module that has run without an error. */
const EVALUATED = 4;

const { _cache: commonJs } = Module as unknown as { _cache: Record<string, Module> };

function esmCache(): EsmCache | undefined {
  try {
    const loader = createRequire(__filename)("internal/modules/esm/loader") as {
      getOrInitializeCascadedLoader(): { loadCache: EsmCache };
    };
    return loader.getOrInitializeCascadedLoader().loadCache;
  } catch {
    return undefined;
  }
}

/** The exports of each module that has finished loading, of either kind, by its file. */
export function loadedModules(): Map<string, unknown> {
  const modules = new Map<string, unknown>();
  for (const [url, jobs] of esmCache() ?? []) {
    const module = jobs.javascript?.module;
    if (url.startsWith("file:") && module?.getStatus() === EVALUATED) {
      modules.set(fileURLToPath(url), module.getNamespace());
    }
  }
  for (const [file, module] of Object.entries(commonJs)) {
    if (module.loaded) modules.set(file, module.exports);
  }
  return modules;
}
