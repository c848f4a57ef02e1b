// A worker: the only process that runs a project's code. It answers one request at a time.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, toErrorBody } from "../failure";
import { Freshness } from "../freshness/freshness";
import { currentScope } from "../freshness/readers";
import type { Environment } from "../protocol/public";
import type { CommandLine } from "../protocol/requests";
import { recallRun } from "../store/runs";
import {
  type Call,
  type CallArgs,
  type PauseRequest,
  type WorkerReply,
  type WorkerRequest,
  type WorkerStart,
  ifForEditors,
} from "../protocol/worker";
import { readMessages } from "../wire";
import { useCompileCache } from "./compile-cache";
import { CommandService } from "./command/service";
import { eslintService } from "./eslint/service";
import { guardWorker } from "./guard";
import { noteRest, noteWork } from "./idle";
import { link, send } from "./link";
import { prettierService } from "./prettier/service";
import { type Service, setupFailure } from "./service";
import { endWithLink } from "./shutdown";
import { Workshop } from "./workshop";

/** By then an editor has written what it asked to have fixed, and has linted that. */
const TIME_TO_SAVE = 300;

const realEnv = process.env;
const { spec, env: startEnv } = JSON.parse(readFileSync(0, "utf8")) as WorkerStart;
for (const [name, value] of startEnv) setVariable(name, value);
process.chdir(spec.cwd);
let callerEnv: Environment | undefined;
let service: Service | undefined;
let commands: CommandService | undefined;
let isBusy = false;
let changedWhileBusy = false;
let restTimer: NodeJS.Timeout | undefined;

const saveCompileCache = useCompileCache();
const freshness = new Freshness(send, onWatchedChange);
const workshop = new Workshop(spec, freshness);
const { store } = workshop;
if (spec.install.pnp) freshness.dependOn(spec.install.pnp, "Yarn");
const editors = ifForEditors(spec);
const refusal = editors?.trust && guardWorker(editors.trust, () => !currentScope().isLinting);

function onWatchedChange(): void {
  changedWhileBusy = isBusy;
  if (isBusy) return;
  freshness.check();
  if (freshness.staleness) send({ event: "stale", cause: freshness.staleness });
}

/** On Linux, Node reads the present figure from /proc, which a chroot or a sandbox may lack. */
function residentBytes(): number {
  try {
    return process.memoryUsage.rss();
  } catch {
    return process.resourceUsage().maxRSS * 1024;
  }
}

function keepSaved(): void {
  workshop.hook?.stored.keepSaved(onWatchedChange);
  store.saveSoon(() => !isBusy);
}

function setVariable(name: string, value: string | null | undefined): void {
  if (typeof value === "string") realEnv[name] = value;
  else delete realEnv[name];
}

/** Callers who share a worker differ only in variables that nothing has read so far. */
function adopt(env: Environment): void {
  for (const name of Object.keys({ ...callerEnv, ...env })) {
    if (callerEnv !== undefined && callerEnv[name] !== env[name]) setVariable(name, env[name]);
  }
  callerEnv = env;
}

/** The commands' hooks must be in place before an editor's request loads ESLint. */
function handlerOf(call: Call): ((args: never) => Promise<unknown>) | undefined {
  const { hook } = workshop;
  if (spec.purpose !== "editor" || spec.flat) commands ??= new CommandService(workshop);
  if (call === "run") return commands?.run.bind(commands);
  service ??= editors && (hook ? eslintService(editors, workshop, hook) : prettierService(editors));
  return service?.[call];
}

async function work({ call, args }: WorkerRequest): Promise<WorkerReply> {
  try {
    const handler = handlerOf(call);
    if (!handler) throw new Failure("request", `${spec.tool} cannot answer "${call}".`);
    return { result: await handler(args as never) };
  } catch (error) {
    if (error instanceof Failure) return { error: toErrorBody(error), retire: false };
    return { error: toErrorBody(setupFailure(spec, error)), retire: true };
  }
}

async function serve(request: WorkerRequest): Promise<WorkerReply> {
  if (workshop.isSpent) return { stale: true };
  workshop.requests++;
  const args = request.args as Partial<CallArgs<"fix">>;
  const { text, file = join(spec.cwd, "<text>") } = args;
  const source = spec.tool === "eslint" && text !== undefined ? { file, text } : undefined;
  const isFinal = request.call === "run" || spec.tool === "prettier" || args.isFinal === true;
  const reply = await freshness.serve({ source, isFinal }, () => work(request));
  const refused = refusal?.();
  if (reply && refused) return { error: toErrorBody(refused), retire: true };
  return reply ?? { stale: true, cause: freshness.staleness };
}

/** The editors' worker stays as it is, and the run goes elsewhere. */
function decline(reason: string): WorkerReply {
  return spec.purpose === "editor"
    ? { result: { declined: "worker" } }
    : { stale: true, cause: { reason } };
}

async function runOverPaths(request: WorkerRequest): Promise<WorkerReply> {
  const stored = request.caught ? undefined : recallRun(store, request.args as CommandLine);
  if (stored) return { result: stored };
  const reason = workshop.whyUnfitForRun();
  if (reason) return decline(reason);
  const reply = await serve(request);
  // Before the reply, after which the daemon may be stopped at once.
  store.save();
  const isInDoubt =
    "result" in reply && (reply.result as { declined?: string }).declined === "worker";
  return isInDoubt ? decline("a rule that may remember had made a report") : reply;
}

function answer(request: WorkerRequest): Promise<WorkerReply> {
  const isOverPaths = request.call === "run" && (request.args as CommandLine).text === undefined;
  adopt(request.env);
  store.beginRequest(request.env, request.call === "run");
  if (workshop.hook) workshop.hook.stored.caught = request.caught;
  return isOverPaths ? runOverPaths(request) : serve(request);
}

readMessages(link, {
  onMessage(message) {
    const request = message as WorkerRequest | PauseRequest;
    workshop.isPauseAsked = "pause" in request;
    if ("pause" in request) return;
    isBusy = true;
    noteWork();
    clearTimeout(restTimer);
    void answer(request).then((reply) => {
      const { user, system } = process.cpuUsage();
      const own = { memory: residentBytes(), processorTime: (user + system) / 1000 };
      send({ reply, usage: { ...own, ...freshness.usage } });
      isBusy = false;
      saveCompileCache();
      store.saveSoon(() => !isBusy);
      noteRest();
      restTimer = setTimeout(keepSaved, TIME_TO_SAVE).unref();
      if (changedWhileBusy) setImmediate(onWatchedChange);
    });
  },
  onMalformed: () => link.destroy(),
});
endWithLink(() => (workshop.isPauseAsked = true));
