// Routes calls to lanes, and bounds the number and the memory of their workers.
import { Failure } from "../failure";
import { log } from "../log";
import type { Node } from "../project/node";
import { isOutdated } from "../project/target";
import type { Status } from "../protocol/private";
import {
  type Call,
  type CallArgs,
  type CallResult,
  type WorkerSpec,
  ifForEditors,
} from "../protocol/worker";
import { Auditor } from "./auditor";
import { type Caller, Job } from "./job";
import { Lane, type LaneOwner } from "./worker-queue";
import { type NodeQuestion, chooseNode, knownNode } from "./nodes";
import { Replacements } from "./replacements";
import { inMebibytes, settings, timerDelay } from "./settings";

const NODE_CHECK_INTERVAL = 2000;
const STOPPED = new Failure("cancelled", "The daemon was stopped.");

export class Pool implements LaneOwner {
  readonly auditor = new Auditor();
  readonly replacements = new Replacements();
  /** In milliseconds, and of whichever file came last: enough to tell what is worth a guess. */
  readonly lastTimes: Partial<Record<Call, number>> = {};
  readonly #keys = new Map<Lane, string>();
  /** What has last led to each lane's Node. */
  readonly #questions = new WeakMap<Lane, NodeQuestion>();
  #timer?: NodeJS.Timeout;
  #isStopped = false;
  #lastSession = 0;

  constructor(readonly onChanged: (notice?: string) => void) {
    setInterval(() => {
      for (const lane of this.#keys.keys()) void this.#checkNode(lane);
    }, NODE_CHECK_INTERVAL).unref();
  }

  async call<C extends Call>(
    spec: WorkerSpec,
    call: C,
    args: CallArgs<C>,
    caller: Caller,
  ): Promise<CallResult<C>> {
    const question = { node: caller.node, env: caller.env, spec };
    const chosen = chooseNode(question);
    const job = new Job(
      call,
      args,
      under(chosen instanceof Promise ? await chosen : chosen, caller),
    );
    const lane = this.route(spec, job);
    if (lane) this.#questions.set(lane, question);
    return job.answer as Promise<CallResult<C>>;
  }

  route(spec: WorkerSpec, job: Job): Lane | undefined {
    if (this.#isStopped) return void job.reject(STOPPED);
    let lane = this.#find(spec, job.caller);
    if (!lane) {
      // An upgrade or a renamed config is what most often makes a new lane necessary.
      for (const other of this.#keys.keys()) other.isAbandoned ||= isOutdated(other.spec);
      lane = new Lane(spec, job.caller.env, this);
      this.#keys.set(lane, keyOf(spec, job.caller));
    }
    lane.add(job);
    this.onIdle();
    return lane;
  }

  /** The calls that `work` makes with the session get one process, if they need one of their own. */
  async inSession<T>(work: (session: string) => Promise<T>): Promise<T> {
    const session = `session ${++this.#lastSession}`;
    try {
      return await work(session);
    } finally {
      this.freeWorkersOf(session);
    }
  }

  freeWorkersOf(session: string): void {
    for (const lane of this.#keys.keys()) {
      lane.isAbandoned ||= ifForEditors(lane.spec)?.session === session;
    }
    this.onIdle();
  }

  noteTime({ call }: Job, milliseconds: number): void {
    this.lastTimes[call] = milliseconds;
  }

  hasWorker(spec: WorkerSpec, caller: Caller): boolean {
    const node = knownNode({ node: caller.node, env: caller.env, spec });
    return node !== undefined && this.#find(spec, under(node, caller))?.workers[0] !== undefined;
  }

  /** Evicts from the least recently used on. A busy worker is left until it is idle. */
  onIdle(): void {
    const lanes = [...this.#keys.keys()].sort((a, b) => a.lastUsed - b.lastUsed);
    const workers = lanes.flatMap((lane) => lane.workers);
    let count = workers.length;
    let memory = workers.reduce((sum, worker) => sum + worker.usage.memory, 0);
    const expiry = (lane: Lane): number => lane.lastUsed + settings.idleTime - Date.now();

    for (const lane of lanes.filter((lane) => !lane.isBusy)) {
      // The newest stays whatever its size: without it every request would be cold.
      const isOver = count > settings.maxWorkers || memory > settings.maxMemory;
      const isSurplus = isOver && lane.workers.length > 0 && lane !== lanes.at(-1);
      // A session's worker holds what its undeclared code has seen of the files so far.
      const isInSession = ifForEditors(lane.spec)?.session !== undefined;
      if ((!isSurplus || isInSession) && !lane.isAbandoned && expiry(lane) > 0) continue;
      for (const worker of lane.workers) {
        log(`Evicting worker ${worker.pid}: ${isSurplus ? "over the limit" : "unused"}`);
        count--;
        memory -= worker.usage.memory;
        worker.kill();
      }
      lane.oversight.end();
      this.#keys.delete(lane);
    }
    clearTimeout(this.#timer);
    const next = lanes.find((lane) => this.#keys.has(lane) && !lane.isBusy);
    if (next) this.#timer = setTimeout(() => this.onIdle(), timerDelay(expiry(next))).unref();
  }

  status(): Status["workers"] {
    return [...this.#keys.keys()]
      .flatMap((lane) => lane.workers)
      .map(({ pid, usage: { memory, facts, checkTime }, spec: { tool, cwd } }) => ({
        pid,
        tool,
        directory: cwd,
        memory: inMebibytes(memory),
        facts,
        checkTime,
      }));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([...this.#keys.keys()].map((lane) => lane.stop(STOPPED)));
  }

  /** Each request chooses anew. This only has editors ask again, and frees the old worker. */
  async #checkNode(lane: Lane): Promise<void> {
    const question = this.#questions.get(lane);
    if (!question || lane.isBusy) return;
    try {
      const {
        path: node,
        version: nodeVersion,
        flags: nodeFlags,
      } = await chooseNode(question, false);
      if (this.#keys.get(lane) === keyOf(lane.spec, { node, nodeVersion, nodeFlags })) return;
    } catch {
      // The next request tells the user why.
    }
    if (!this.#keys.has(lane)) return;
    lane.isAbandoned = true;
    this.onIdle();
    if (lane.spec.purpose === "editor") this.onChanged();
  }

  #find(spec: WorkerSpec, caller: Caller): Lane | undefined {
    const key = keyOf(spec, caller);
    for (const [lane, laneKey] of this.#keys) {
      if (laneKey === key && lane.needs.accepts(caller.env)) return lane;
    }
    return undefined;
  }
}

function under({ path, version, flags, env }: Node, caller: Caller): Caller {
  return {
    ...caller,
    node: path,
    nodeVersion: version,
    nodeFlags: flags,
    env: { ...caller.env, ...env },
  };
}

function keyOf(
  spec: WorkerSpec,
  caller: Pick<Caller, "node" | "nodeVersion" | "nodeFlags">,
): string {
  return JSON.stringify([spec, caller.node, caller.nodeVersion, caller.nodeFlags]);
}
