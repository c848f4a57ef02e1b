import { createRequire } from "node:module";
import path from "node:path";

/**
 * A `require` that finds packages as the file that called `callee` would. A plain `require` here
 * finds the ESLint that keg depends on, whose nodes, scopes and context may differ from those the
 * user's rule will meet; the working directory is wrong for a package in a monorepo.
 */
export function requireForCaller(callee: (...args: never[]) => unknown): (name: string) => unknown {
  const origins = [callerFile(callee), path.resolve("index.js")];
  const requires = origins.flatMap((origin) => (origin ? [createRequire(origin)] : []));
  return (name) => (requires.find((from) => resolves(from, name)) ?? require)(name) as unknown;
}

function resolves(from: NodeJS.Require, name: string): boolean {
  try {
    from.resolve(name);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "MODULE_NOT_FOUND") return false;
    throw error;
  }
}

function callerFile(callee: (...args: never[]) => unknown): string | undefined {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- It is only put back.
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.prepareStackTrace = (_, sites) => sites;
    Error.stackTraceLimit = 5;
    const trace: { stack?: NodeJS.CallSite[] } = {};
    Error.captureStackTrace(trace, callee);
    return trace.stack
      ?.map((site) => site.getFileName() ?? "")
      .find((file) => file.startsWith("file:") || path.isAbsolute(file));
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  }
}
