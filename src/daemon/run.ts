// Which worker gets a command line of ESLint, Prettier or xo.
import { dirname, resolve } from "node:path";
import { valuesOf } from "../text/arguments";
import { statOf } from "../project/directories";
import { findEslint } from "../project/eslint";
import type { RequestOf, RunResult } from "../protocol";
import type { WorkerSpec } from "../worker-protocol";
import type { Context } from "./context";

/** Libraries for colours and logging look for these as they load. */
const LOAD_TIME_FLAG = /^--((no-)?colou?rs?(=.*)?|debug)$/;

function appearance({ terminal, args }: RequestOf<"run">, { env }: Context): string[] {
  const flags = args.filter((arg) => LOAD_TIME_FLAG.test(arg));
  const streams = (["stdout", "stderr"] as const).filter((name) => terminal[name]);
  const mayColour = streams.length > 0 || flags.length > 0 || env.FORCE_COLOR !== undefined;
  return mayColour
    ? [...streams, ...flags, `${env.TERM} ${env.COLORTERM} ${env.TERM_PROGRAM}`]
    : [];
}

/** typescript-eslint keeps the first options that it meets, and notes each config that loads it. */
function eslintConfigs({ args, cwd, file }: RequestOf<"run">, { env }: Context): string[] {
  const paths = file ? [file] : args.filter((arg) => !arg.startsWith("-"));
  const configs = new Map<string, string>();
  for (const path of paths.map((each) => resolve(cwd, each))) {
    const stats = statOf(path);
    if (stats ? stats.isDirectory() : path.includes("*")) {
      configs.set(path, path);
    } else if ((stats || file) && !configs.has(dirname(path))) {
      const target = findEslint({ file: path, env, options: {} });
      configs.set(dirname(path), ("spec" in target && target.spec.config) || "");
    }
  }
  const named = ["-c", "--config", "--parser-options"].flatMap((flag) => valuesOf(args, flag));
  return [...named, ...[...new Set(configs.values())].sort()];
}

export function run(context: Context, request: RequestOf<"run">): Promise<RunResult> {
  const { program, install, cwd, text } = request;
  const configs = program === "eslint" ? eslintConfigs(request, context) : [];
  const spec: WorkerSpec = {
    tool: program === "prettier" ? "prettier" : "eslint",
    xo: program === "xo",
    install,
    cwd,
    flags: [],
    purpose: text === undefined ? "paths" : "text",
    command: [...appearance(request, context), ...configs],
  };
  const args = { ...request, env: undefined };
  return context.pool.call(spec, "run", args, { ...context, unbounded: text === undefined });
}
