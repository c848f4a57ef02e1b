// Where keg's own programs are: bundles side by side, or the sources when tsx runs them.
import { dirname, join } from "node:path";
import sources from "./programs.json";

declare const KEG_BUILD: string | undefined;

const bundled = typeof KEG_BUILD === "string";

export const BUILD: string = typeof KEG_BUILD === "string" ? KEG_BUILD : "source";

/** Node finds the bundled ESLint and Prettier from here. */
export const PROGRAM_DIRECTORY: string = __dirname;

/** Flags that Node needs ahead of a program's path. */
export const NODE_FLAGS: string[] = bundled
  ? []
  : ["--require", join(dirname(__dirname), "node_modules/tsx/dist/cjs/index.cjs")];

export function programPath(name: keyof typeof sources): string {
  return join(__dirname, bundled ? `${name}.js` : sources[name]);
}
