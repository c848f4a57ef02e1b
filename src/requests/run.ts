// Runs a tool's own command line in a worker: the editors' if it can, or else one of its own.
import { setTimeout as sleep } from "node:timers/promises";
import { Failure } from "../failure";
import type { RunResult } from "../protocol/private";
import type { RequestOf } from "../protocol/requests";
import type { CallResult, CommandSpec, WorkerSpec } from "../protocol/worker";
import { appearanceOf } from "../text/colour-flags";
import { TOOLS } from "../tools";
import { type Context, skipIfRefused } from "../tools/context";
import { ReadDirectories } from "../tools/read-directories";
import { withHelpers } from "./helpers";

type Run = RequestOf<"run">;
type Outcome = Exclude<CallResult<"run">, { paused: true }>;

/** How long a run waits for another to end, before it takes a new worker. */
const LONGEST_WAIT = 1000;

const current = new Map<string, Promise<unknown>>();
let lastId = 0;

async function runIn(spec: WorkerSpec, context: Context, request: Run): Promise<Outcome> {
  const args = { ...request, id: ++lastId, env: undefined };
  const isLong = request.text === undefined;
  const caller = { ...context, unbounded: isLong, isBulk: isLong };
  for (;;) {
    const result = await context.pool.call(spec, "run", args, caller);
    if (!("paused" in result)) return result;
  }
}

/** A worker has one command in progress at a time, paused or not. */
async function runShared(spec: WorkerSpec, context: Context, request: Run): Promise<Outcome> {
  const key = JSON.stringify(spec);
  const timeout = sleep(LONGEST_WAIT, true, { ref: false });
  for (let other; (other = current.get(key));) {
    if (await Promise.race([other.then(() => false), timeout])) return { declined: "worker" };
  }
  const outcome = runIn(spec, context, request).finally(() => current.delete(key));
  current.set(key, Promise.allSettled([outcome]));
  return outcome;
}

async function runAnywhere(context: Context, request: Run): Promise<RunResult> {
  const { commands } =
    TOOLS.find((tool) => tool.commands?.programs.includes(request.program)) ?? {};
  if (!commands) throw new Failure("request", `keg does not stand in for ${request.program}.`);
  const own: CommandSpec = {
    ...commands.ownWorker(context, request),
    install: request.install,
    cwd: request.cwd,
    purpose: request.text === undefined ? "paths" : "text",
    appearance: appearanceOf(request, context.env),
  };
  const shared = context.pool.hasWorker(own, context)
    ? undefined
    : commands.sharedWorker?.(context, request);
  let outcome: Outcome = { declined: "config" };
  try {
    if (shared)
      outcome = await withHelpers(
        shared,
        context,
        (each) => runShared(shared, each, request),
        (spec, each, part) => runIn(spec, each, { ...request, part }),
      );
    if (shared && "declined" in outcome && outcome.declined === "worker") {
      const once = { ...shared, purpose: "once", session: context.session } as const;
      outcome = await runIn(once, context, request);
    }
  } catch (error) {
    // The editors' worker refuses another user's code, but here the user has asked to run it.
    skipIfRefused(error);
  }
  return "declined" in outcome ? ((await runIn(own, context, request)) as RunResult) : outcome;
}

export async function run(context: Context, request: Run): Promise<RunResult> {
  if (!request.watches) return runAnywhere(context, request);
  const read = new ReadDirectories();
  const result = await runAnywhere({ ...context, onInputs: read.addInputs }, request);
  // A run that has failed may not have come to all that it needs.
  return result.code > 1 ? result : { ...result, directories: read.list() };
}
