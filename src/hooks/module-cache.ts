// Node's caches of loaded modules. The loader of ES modules has no public API for this, so a worker is
// started with `--expose-internals`. It checks that all of this works (recorders/recorders.ts).
import Module, { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

interface EsmLoader {
  /** By URL, and then by the type in the import's attributes. */
  loadCache: Map<string, { javascript?: { module?: EsModule } }>;
}

interface EsModule {
  getStatus(): number;
  getNamespace(): unknown;
}

/** V8's status of a module that has run without an error. */
const EVALUATED = 4;

const { _cache: commonJs } = Module as unknown as { _cache: Record<string, Module> };
let loader: EsmLoader | undefined;

type Load = (request: string, parent: { path: string }) => unknown;
const resolver = Module as unknown as { _load: Load; _resolveFilename: () => string };
const { _load } = resolver;
/** What has been required, by the directory that it was required from. */
const requests = new Map<string, Set<string>>();

/** To be called for each `require`, in a thread that will unload modules. */
export function noteRequest(request: string, { path }: Module): void {
  requests.set(path, (requests.get(path) ?? new Set<string>()).add(request));
}

/**
 * Node also remembers where each request led. By that shortcut it would take a module that `import`
 * has only scanned for a circular one, with no exports. It drops an entry whose module has gone.
 */
function forgetRequests(): void {
  const { _resolveFilename } = resolver;
  const stop = new Error();
  resolver._resolveFilename = () => {
    throw stop;
  };
  for (const [path, each] of requests) {
    for (const request of each) {
      try {
        _load(request, { path });
      } catch {
        each.delete(request);
      }
    }
  }
  resolver._resolveFilename = _resolveFilename;
}

export function esmLoader(): EsmLoader | undefined {
  try {
    type Internal = { getOrInitializeCascadedLoader(): EsmLoader };
    const require = createRequire(__filename);
    return (loader ??= (
      require("internal/modules/esm/loader") as Internal
    ).getOrInitializeCascadedLoader());
  } catch {
    return undefined;
  }
}

/** The exports of each module that has finished loading, of either kind, by its file. */
export function loadedModules(): Map<string, unknown> {
  const modules = new Map<string, unknown>();
  for (const [url, { javascript }] of esmLoader()?.loadCache ?? []) {
    if (url.startsWith("file:") && javascript?.module?.getStatus() === EVALUATED) {
      modules.set(fileURLToPath(url), javascript.module.getNamespace());
    }
  }
  for (const [file, module] of Object.entries(commonJs)) {
    if (module.loaded) modules.set(file, module.exports);
  }
  return modules;
}

/** The next `require` or `import` of any other module evaluates it anew, and the old one is freed. */
export function unloadModules(isKept: (file: string) => boolean): void {
  const cache = esmLoader()?.loadCache;
  for (const url of cache?.keys() ?? []) {
    const isDropped = url.startsWith("file:") ? !isKept(fileURLToPath(url)) : !/^node:/.test(url);
    // Its own `delete` takes the type too, and leaves the key.
    if (isDropped) Map.prototype.delete.call(cache, url);
  }
  for (const [file, module] of Object.entries(commonJs)) {
    if (isKept(file)) module.children = module.children.filter((each) => isKept(each.filename));
    else delete commonJs[file];
  }
  forgetRequests();
}
