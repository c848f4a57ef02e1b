// Which worker gets a command line of ESLint, Prettier or xo.
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { statOf } from "../project/directories";
import { findEslint } from "../tools/eslint/find";
import { versionNumber } from "../project/install";
import type { RunResult } from "../protocol/private";
import type { RequestOf } from "../protocol/requests";
import { valuesOf } from "../text/arguments";
import { appearanceOf, leavesNoTrace } from "../text/tool-flags";
import type { CallResult, CommandSpec, EditorSpec, WorkerSpec } from "../protocol/worker";
import type { Context } from "../tools/context";
import { findTarget, skipIfRefused } from "./document";

type Outcome = Exclude<CallResult<"run">, { paused: true }>;

/** From here on, a run with a flat config reads each file in a way that lets it pause. */
const FIRST_TO_SHARE = versionNumber("8.57");
/** How long a run waits for another to end, before it takes a new worker. */
const PATIENCE = 1000;

const inHand = new Map<string, Promise<unknown>>();
let lastId = 0;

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

/** A worker for such command lines alone. */
function ownSpec(context: Context, request: RequestOf<"run">): CommandSpec {
  const { program, install, cwd, text } = request;
  return {
    tool: program === "prettier" ? "prettier" : "eslint",
    program,
    install,
    cwd,
    purpose: text === undefined ? "paths" : "text",
    appearance: appearanceOf(request, context.env),
    configs: program === "eslint" ? eslintConfigs(request, context) : [],
  };
}

/** The editors' worker for the config in the run's directory, if the run can use that. */
function sharedSpec(context: Context, request: RequestOf<"run">): EditorSpec | undefined {
  const { program, install, cwd, text, args } = request;
  if (program !== "eslint" || text !== undefined || !leavesNoTrace(args)) return undefined;
  const target = findTarget("eslint", context, join(cwd, "<any>"));
  if ("skipped" in target) return undefined;
  const { spec } = target;
  const isSameTool =
    spec.install.directory === install.directory && spec.install.pnp === install.pnp;
  const canPause = spec.flat && versionNumber(install.version ?? "0") >= FIRST_TO_SHARE;
  return isSameTool && canPause && spec.cwd === cwd ? spec : undefined;
}

async function runIn(
  spec: WorkerSpec,
  context: Context,
  request: RequestOf<"run">,
): Promise<Outcome> {
  const args = { ...request, id: ++lastId, env: undefined };
  const isLong = request.text === undefined;
  for (;;) {
    const result = await context.pool.call(spec, "run", args, {
      ...context,
      unbounded: isLong,
      isBulk: isLong,
    });
    if (!("paused" in result)) return result;
  }
}

/** A worker has one command in hand at a time, paused or not. */
async function runShared(
  spec: WorkerSpec,
  context: Context,
  request: RequestOf<"run">,
): Promise<Outcome> {
  const key = JSON.stringify(spec);
  const patience = sleep(PATIENCE, true, { ref: false });
  for (let other; (other = inHand.get(key));) {
    if (await Promise.race([other.then(() => false), patience])) return { declined: "worker" };
  }
  const outcome = runIn(spec, context, request).finally(() => inHand.delete(key));
  inHand.set(
    key,
    outcome.catch(() => {}),
  );
  return outcome;
}

export async function run(context: Context, request: RequestOf<"run">): Promise<RunResult> {
  const own = ownSpec(context, request);
  const shared = context.pool.hasWorker(own, context) ? undefined : sharedSpec(context, request);
  let outcome: Outcome = { declined: "config" };
  try {
    if (shared) outcome = await runShared(shared, context, request);
    if (shared && "declined" in outcome && outcome.declined === "worker") {
      outcome = await runIn(
        { ...shared, purpose: "once", session: context.session },
        context,
        request,
      );
    }
  } catch (error) {
    // An editor loads no stranger's code, but here the user has asked for it.
    skipIfRefused(error);
  }
  return "declined" in outcome ? ((await runIn(own, context, request)) as RunResult) : outcome;
}
