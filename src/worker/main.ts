// A worker: the only process that runs a project's code. It answers one request at a time.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, toErrorBody } from "../failure";
import { Freshness } from "../freshness/freshness";
import { currentScope } from "../freshness/readers";
import type { Environment } from "../protocol/public";
import type { CommandLine } from "../protocol/requests";
import {
  type Call,
  type FileText,
  type PauseRequest,
  type WorkerReply,
  type WorkerRequest,
  type WorkerStart,
  ifForEditors,
} from "../protocol/worker";
import { readMessages } from "../wire";
import { guardWorker } from "./guard";
import { compileCache, noteIdle, noteWork } from "./idle";
import { endWithLink, link, send } from "./link";
import { setupFailure } from "./errors";
import { type Service, type ToolWorker, WorkerContext } from "./context";

/** By then an editor has written what it asked to have fixed, and has linted that. */
const TIME_TO_SAVE = 300;

const realEnv = process.env;
const { spec, env: startEnv } = JSON.parse(readFileSync(0, "utf8")) as WorkerStart;
for (const [name, value] of startEnv) setVariable(name, value);
process.chdir(spec.cwd);
const command = join(spec.install.owner ?? spec.cwd, "node_modules/.bin", spec.program);
let callerEnv: Environment | undefined;
let service: Service | undefined;
let isBusy = false;
let changedWhileBusy = false;
let idleTimer: NodeJS.Timeout | undefined;

compileCache.enableCompileCache?.();
const freshness = new Freshness(send, onWatchedChange);
const context = new WorkerContext(spec, freshness);
const { store } = context;
if (spec.install.pnp)
  freshness.dependOn(spec.install.pnp, { reader: "Yarn", outlastsReload: true });
const editors = ifForEditors(spec);
const refusal = editors?.trust && guardWorker(editors.trust, () => !currentScope().isLinting);
// The build bundles every file that this can match. Only the one that is asked for runs.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { start } = require(`../tools/${spec.tool}/worker/index.ts`) as {
  start: (context: WorkerContext) => ToolWorker;
};
const tool = start(context);
freshness.onReload.push(() => (service = undefined));
endWithLink(() => (context.isPauseAsked = true));

function onWatchedChange(): void {
  changedWhileBusy = isBusy;
  if (isBusy) return;
  freshness.check();
  if (freshness.inputs.staleness) send({ event: "stale", cause: freshness.inputs.staleness });
}

/** On Linux, Node reads the present figure from /proc, which a chroot or a sandbox may lack. */
function residentBytes(): number {
  try {
    return process.memoryUsage.rss();
  } catch {
    return process.resourceUsage().maxRSS * 1024;
  }
}

function onIdle(): void {
  tool.onIdle?.(onWatchedChange);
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

function handlerOf(call: Call): ((args: never) => Promise<unknown>) | undefined {
  if (call === "run") return tool.commands?.run.bind(tool.commands);
  service ??= editors && tool.service(editors);
  return service?.[call];
}

/** A config may look there, and must find what the project's own command would show it. */
function showCommandLine({ call, args }: WorkerRequest): void {
  const { file } = args as { file?: string };
  const flags = [...(editors?.flags ?? []), ...tool.flagsFor(call)];
  process.argv.splice(1, Infinity, command, ...flags, file ?? ".");
}

async function work({ call, args }: WorkerRequest): Promise<WorkerReply> {
  context.requests++;
  try {
    const handler = handlerOf(call);
    if (!handler) throw new Failure("request", `${spec.tool} cannot answer "${call}".`);
    return { result: await handler(args as never) };
  } catch (error) {
    if (error instanceof Failure) return { error: toErrorBody(error), retire: false };
    freshness.shared.note("a load that failed");
    return { error: toErrorBody(setupFailure(spec, error)), retire: true };
  }
}

async function serve(request: WorkerRequest): Promise<WorkerReply> {
  if (context.needsReplacing) return { stale: true };
  showCommandLine(request);
  const { text, file = join(spec.cwd, "<text>") } = request.args as Partial<FileText>;
  const source = spec.lints && text !== undefined ? { file, text } : undefined;
  const reply = await freshness.serve({ source, session: request.session }, () => work(request));
  const refused = refusal?.();
  if (refused) {
    freshness.shared.note("a load that was refused");
    // The config may have swallowed the error, and gone on without that code.
    store.discard();
  }
  if (reply && refused) return { error: toErrorBody(refused), retire: true };
  if (freshness.needsNewProcess) return { needsNewProcess: true };
  return reply ?? { stale: true, cause: freshness.inputs.staleness };
}

async function runOverPaths(request: WorkerRequest): Promise<WorkerReply> {
  const stored = tool.commands?.recall(request.args as CommandLine);
  if (stored) return { result: stored };
  // A plugin that has printed something may not do so twice.
  if (store.printed.size > 0) return { needsNewProcess: true };
  const reply = await serve(request);
  // Before the reply, after which the daemon may be stopped at once.
  store.save();
  return reply;
}

const begun = freshness.begin();

async function answer(request: WorkerRequest): Promise<WorkerReply> {
  const isOverPaths = request.call === "run" && (request.args as CommandLine).text === undefined;
  await begun;
  adopt(request.env);
  store.beginRequest(request.env, request.call === "run");
  store.used.beginRequest(request);
  const reply = await (isOverPaths ? runOverPaths(request) : serve(request));
  if (request.tellsInputs && "result" in reply)
    send({ event: "inputs", inputs: store.used.take() });
  return reply;
}

readMessages(link, {
  onMessage(message) {
    const request = message as WorkerRequest | PauseRequest;
    context.isPauseAsked = "pause" in request;
    if ("pause" in request) return;
    isBusy = true;
    noteWork();
    clearTimeout(idleTimer);
    void answer(request).then((reply) => {
      const { user, system } = process.cpuUsage();
      const own = { memory: residentBytes(), processorTime: (user + system) / 1000 };
      send({ reply, usage: { ...own, ...freshness.usage } });
      isBusy = false;
      store.saveSoon(() => !isBusy);
      noteIdle();
      idleTimer = setTimeout(onIdle, TIME_TO_SAVE).unref();
      if (changedWhileBusy) setImmediate(onWatchedChange);
    });
  },
  onMalformed: () => link.destroy(),
});
