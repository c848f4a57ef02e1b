import { fileURLToPath } from "node:url";
import { PROGRAM_DIRECTORY } from "../programs";

/** By default, at least this many calls of other code are given, if the stack is that deep. */
const DEPTH = 12;
/** A hook of node:fs has up to about this many calls of its own. */
const OWN_DEPTH = 16;

function fileNames(depth: number): (string | undefined)[] {
  const prepare: unknown = Reflect.get(Error, "prepareStackTrace");
  const limit = Error.stackTraceLimit;
  Error.prepareStackTrace = (_error, sites) => sites;
  Error.stackTraceLimit = depth;
  const sites = new Error().stack as unknown as NodeJS.CallSite[];
  Reflect.set(Error, "prepareStackTrace", prepare);
  Error.stackTraceLimit = limit;
  return sites.map((site) => site.getFileName() ?? undefined);
}

/** The files of the calls in progress, innermost first and without keg's own. */
export function callingFiles(least = DEPTH): string[] {
  // Each of keg's hooks adds calls of its own, so no fixed depth is sure to reach past them.
  for (let depth = OWN_DEPTH + least; ; depth *= 2) {
    const names = fileNames(depth);
    const files = names
      .flatMap((name) => (name?.startsWith("file:") ? fileURLToPath(name) : (name ?? [])))
      .filter((file) => !file.startsWith(`${PROGRAM_DIRECTORY}/`));
    if (files.length >= least || names.length < depth) return files;
  }
}

/** The nearest of those that is not Node's own either. */
export function callingFile(): string | undefined {
  return callingFiles().find((file) => !file.startsWith("node:"));
}
