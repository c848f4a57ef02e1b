// Where keg's own programs are: bundles side by side, or the sources when tsx runs them.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import sources from "./programs.json";

declare const KEG_BUILD: string | undefined;

const bundled = typeof KEG_BUILD === "string";

export let BUILD: string = typeof KEG_BUILD === "string" ? KEG_BUILD : "source";

/** Node finds the bundled ESLint and Prettier from here. */
export let PROGRAM_DIRECTORY: string = __dirname;

/** Flags that Node needs ahead of a program's path. */
export const NODE_FLAGS: string[] = bundled
  ? []
  : ["--require", join(dirname(__dirname), "node_modules/tsx/dist/cjs/index.cjs")];

export function programPath(name: keyof typeof sources): string {
  return join(PROGRAM_DIRECTORY, bundled ? `${name}.js` : sources[name]);
}

/** Updates remove old builds, and npm the whole install, whatever still runs from them. */
export function isBuildRemoved(): boolean {
  return !existsSync(programPath("daemon"));
}

/** Lets a client that has outlived its build, such as keg-lsp, go on with the current one. */
export function followUpdate(): void {
  const pointer = join(PROGRAM_DIRECTORY, "../current.js");
  if (!isBuildRemoved() || !existsSync(pointer)) return;
  BUILD = /\w{12}/.exec(readFileSync(pointer, "utf8"))?.[0] ?? BUILD;
  PROGRAM_DIRECTORY = join(dirname(pointer), BUILD);
}
