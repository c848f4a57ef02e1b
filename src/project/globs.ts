import type * as Minimatch from "minimatch";
import { upwards } from "./directories";

export function matches(path: string, glob: string): boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Seldom needed, and slow to load.
  const { minimatch } = require("minimatch") as typeof Minimatch;
  return minimatch(path, glob, { dot: true, nonegate: true, noext: true });
}

/** Whether the glob matches the file, or a directory above it. */
export function contains(path: string, glob: string): boolean {
  const isMatch = (each: string): boolean => each !== "/" && matches(each.slice(1), glob);
  return upwards(`/${path}`).some(isMatch);
}
