// A worker: the only process that runs a project's code. It answers one request at a time.
import { readFileSync } from "node:fs";
import { Failure, toErrorBody } from "../failure";
import type { Environment, WorkerReply, WorkerRequest, WorkerStart } from "../protocol";
import { readMessages } from "../wire";
import { useCompileCache } from "./compile-cache";
import { commandService } from "./command/service";
import { eslintService } from "./eslint/service";
import { Freshness } from "./freshness";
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
const freshness = new Freshness(onWatchedChange);
if (spec.install.pnp) freshness.depend("content", spec.install.pnp);
const refusal = spec.trust && guardWorker(spec.trust, () => freshness.isLoading);

function onWatchedChange(): void {
  changedWhileBusy = isBusy;
  if (!isBusy && freshness.check()) send({ event: "changed", stale: freshness.isStale });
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

async function answer({ call, args, env }: WorkerRequest): Promise<WorkerReply> {
  if (isSpent) return { stale: true };
  adopt(env);
  // A command's first run is what it would be in a process of its own, whatever it sets off.
  const isFirstRun = call === "run" && !service;
  if (service && freshness.check()) {
    if (freshness.isStale) return { stale: true };
    send({ event: "changed", stale: false });
  }
  try {
    service ??= createService();
    const handler = service[call] as ((args: unknown) => Promise<unknown>) | undefined;
    if (!handler) throw new Failure("request", `${spec.tool} cannot answer "${call}".`);
    const result = await handler(args);
    return freshness.isStale && !isFirstRun ? { stale: true } : { result };
  } catch (error) {
    if (freshness.isStale) return { stale: true };
    if (error instanceof Failure) return { error: toErrorBody(error), retire: false };
    return { error: toErrorBody(setupFailure(spec, error)), retire: true };
  }
}

readMessages(link, {
  onMessage(request) {
    isBusy = true;
    void answer(request as WorkerRequest).then((reply) => {
      const refused = refusal?.();
      if (refused) reply = { error: toErrorBody(refused), retire: true };
      freshness.collect();
      send({ reply, memory: process.memoryUsage.rss() });
      isBusy = false;
      saveCompileCache();
      if (changedWhileBusy) setImmediate(onWatchedChange);
    });
  },
  onMalformed: () => link.destroy(),
});
link.on("error", () => link.destroy()).on("close", () => exit());
