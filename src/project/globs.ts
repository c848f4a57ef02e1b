import type * as Minimatch from "minimatch";
import { upwards } from "./directories";

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Seldom needed, and slow to load.
const library = (): typeof Minimatch => require("minimatch") as typeof Minimatch;

export function matches(path: string, glob: string): boolean {
  return library().minimatch(path, glob, { dot: true, nonegate: true, noext: true });
}

/** As `matches`, for a glob on a command line, which may have groups such as `+(a|b)` and `(a|b)`. */
export function matchesArgument(path: string, glob: string, dot = true): boolean {
  const extended = glob.replace(/(?<![@+*?!])\((?=[^()]*\|)/g, "@(");
  return library().minimatch(path, extended, { dot, nonegate: true });
}

export function expandBraces(glob: string): string[] {
  return glob.includes("{") ? library().braceExpand(glob) : [glob];
}

/** Whether the glob matches the file, or a directory above it. */
export function contains(path: string, glob: string, test = matches): boolean {
  const isMatch = (each: string): boolean => each !== "/" && test(each.slice(1), glob);
  return upwards(`/${path}`).some(isMatch);
}
