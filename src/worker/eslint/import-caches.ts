// eslint-plugin-import remembers other files in variables private to its modules.
import type Module from "node:module";
import { afterLoad, appendToSource } from "../../hooks/modules";

const PLUGIN = /\/eslint-(plugin-import|module-utils)\//;

/** The code that makes each module forget. */
const RESETS: [RegExp, string][] = [
  [/\/eslint-module-utils\/resolve\.js$/, "fileExistsCache.map.clear()"],
  [/\/eslint-plugin-import\/lib\/(exportMap\/builder|ExportMap)\.js$/, "exportCache.clear()"],
  [/\/eslint-plugin-import\/lib\/scc\.js$/, "cache.clear()"],
  [
    /\/eslint-plugin-import\/lib\/rules\/no-unused-modules\.js$/,
    `lastPrepareKey = undefined;
     for (const each of [importList, exportList, ignoredFiles, filesOutsideSrc]) each.clear()`,
  ],
];

function resetFor(file: string): string | undefined {
  return PLUGIN.test(file) ? RESETS.find(([pattern]) => pattern.test(file))?.[1] : undefined;
}

export class ImportCaches {
  readonly #resets: (() => void)[] = [];

  constructor() {
    appendToSource((file) => {
      const reset = resetFor(file);
      return reset ? `\n;module.kegReset = () => { ${reset} };` : "";
    });
    afterLoad(PLUGIN, (module: Module & { kegReset?: () => void }) => {
      if (module.kegReset) this.#resets.push(module.kegReset);
    });
  }

  get inUse(): boolean {
    return this.#resets.length > 0;
  }

  /** Throws where a version of the plugin has other variables than these. */
  clear(): void {
    for (const reset of this.#resets) reset();
  }
}
