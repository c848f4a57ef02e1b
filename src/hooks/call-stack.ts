import { fileURLToPath } from "node:url";
import { PROGRAM_DIRECTORY } from "../programs";

const DEPTH = 20;

/** The files of the calls in progress, innermost first and without keg's own. */
export function callingFiles(): string[] {
  const prepare: unknown = Reflect.get(Error, "prepareStackTrace");
  const limit = Error.stackTraceLimit;
  Error.prepareStackTrace = (_error, sites) => sites;
  Error.stackTraceLimit = DEPTH;
  const sites = new Error().stack as unknown as NodeJS.CallSite[];
  Reflect.set(Error, "prepareStackTrace", prepare);
  Error.stackTraceLimit = limit;
  return sites
    .flatMap((site) => site.getFileName() ?? [])
    .map((name) => (name.startsWith("file:") ? fileURLToPath(name) : name))
    .filter((file) => !file.startsWith(`${PROGRAM_DIRECTORY}/`));
}

/** The nearest of those that is not Node's own either. */
export function callingFile(): string | undefined {
  return callingFiles().find((file) => !file.startsWith("node:"));
}
