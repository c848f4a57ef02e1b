// Loading the project's packages, and adjusting some as they load.
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Install } from "../protocol/private";

export function packageDirectory(name: string, install: Install): string {
  if (install.directory) return install.directory;
  const requireThere = createRequire(join(install.owner ?? "/", "package.json"));
  return dirname(requireThere.resolve(`${name}/package.json`));
}

/** Loads a file of a package, or its main one, whether the package exports it or not. */
export function requireFrom<T>(directory: string, file = ""): T {
  return createRequire(join(directory, "package.json"))(join(directory, file)) as T;
}

export interface Loader {
  load: (this: Module, filename: string) => void;
  _compile: (this: Module, source: string, filename: string, ...rest: unknown[]) => unknown;
}

export const loader = Module.prototype as unknown as Loader;

/** Runs the loading of each CommonJS module through `wrapper`. */
export function aroundLoad(
  wrapper: (load: () => void, module: Module, file: string) => void,
): void {
  const { load } = loader;
  loader.load = function (filename) {
    wrapper(() => load.call(this, filename), this, filename);
  };
}

/** Runs before the load has ended, when Node notes the exports that `import` will give. */
export function afterLoad(pattern: RegExp, adjust: (module: Module) => void): void {
  const { _compile } = loader;
  loader._compile = function (source, filename, ...rest) {
    const result = _compile.call(this, source, filename, ...rest);
    if (pattern.test(filename)) adjust(this);
    return result;
  };
}
