// A worker: the only process that runs a project's code. It answers one request at a time.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, toErrorBody } from "../failure";
import { Freshness } from "../freshness/freshness";
import { currentScope } from "../freshness/readers";
import type { Environment } from "../protocol";
import type { CallArgs, WorkerReply, WorkerRequest, WorkerStart } from "../worker-protocol";
import { readMessages } from "../wire";
import { useCompileCache } from "./compile-cache";
import { commandService } from "./command/service";
import { eslintService } from "./eslint/service";
import { guardWorker } from "./guard";
import { link, send } from "./link";
import { prettierService } from "./prettier/service";
import { type Service, setupFailure } from "./service";

const realEnv = process.env;
const { spec, env: startEnv } = JSON.parse(readFileSync(0, "utf8")) as WorkerStart;
for (const [name, value] of startEnv) setVariable(name, value);
process.chdir(spec.cwd);
// While a tool's command runs, `process.exit` ends only the command.
const exit = process.exit.bind(process);
let callerEnv: Environment | undefined;
let service: Service | undefined;
let isSpent = false;
let isBusy = false;
let changedWhileBusy = false;

const saveCompileCache = useCompileCache();
const freshness = new Freshness(send, onWatchedChange);
if (spec.install.pnp) freshness.dependOn(spec.install.pnp, "Yarn");
const refusal = spec.trust && guardWorker(spec.trust, () => !currentScope().isLinting);

function onWatchedChange(): void {
  changedWhileBusy = isBusy;
  if (isBusy) return;
  freshness.check();
  if (freshness.staleness) send({ event: "stale", cause: freshness.staleness });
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

function createService(): Service {
  if (spec.command) return commandService(spec, freshness, () => (isSpent = true));
  return spec.tool === "eslint" ? eslintService(spec, freshness) : prettierService(spec);
}

async function work({ call, args }: WorkerRequest): Promise<WorkerReply> {
  try {
    service ??= createService();
    const handler = service[call] as ((args: unknown) => Promise<unknown>) | undefined;
    if (!handler) throw new Failure("request", `${spec.tool} cannot answer "${call}".`);
    return { result: await handler(args) };
  } catch (error) {
    if (error instanceof Failure) return { error: toErrorBody(error), retire: false };
    return { error: toErrorBody(setupFailure(spec, error)), retire: true };
  }
}

async function answer(request: WorkerRequest): Promise<WorkerReply> {
  if (isSpent) return { stale: true };
  adopt(request.env);
  const args = request.args as Partial<CallArgs<"fix">>;
  const { text, file = join(spec.cwd, "<text>") } = args;
  const source = spec.tool === "eslint" && text !== undefined ? { file, text } : undefined;
  const isFinal = request.call === "run" || spec.tool === "prettier" || args.isFinal === true;
  const reply = await freshness.serve({ source, isFinal }, () => work(request));
  const refused = refusal?.();
  if (reply && refused) return { error: toErrorBody(refused), retire: true };
  return reply ?? { stale: true, cause: freshness.staleness };
}

readMessages(link, {
  onMessage(request) {
    isBusy = true;
    void answer(request as WorkerRequest).then((reply) => {
      const { user, system } = process.cpuUsage();
      const own = { memory: process.memoryUsage.rss(), processorTime: (user + system) / 1000 };
      send({ reply, usage: { ...own, ...freshness.usage } });
      isBusy = false;
      saveCompileCache();
      if (changedWhileBusy) setImmediate(onWatchedChange);
    });
  },
  onMalformed: () => link.destroy(),
});
link.on("error", () => link.destroy()).on("close", () => exit());
