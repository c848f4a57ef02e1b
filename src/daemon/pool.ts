// Routes calls to lanes, and bounds the number and the memory of their workers.
import { Failure } from "../failure";
import { Auditor } from "../freshness/audit/auditor";
import { Replacements } from "../freshness/replacements";
import { log } from "../log";
import { isOutdated } from "../project/target";
import type { Status } from "../protocol";
import type { Call, CallArgs, CallResult, WorkerSpec } from "../worker-protocol";
import { type Caller, Job } from "./job";
import { Lane, type LaneOwner } from "./lane";
import { inMebibytes, settings, timerDelay } from "./settings";

const STOPPED = new Failure("cancelled", "The daemon was stopped.");

export class Pool implements LaneOwner {
  readonly auditor = new Auditor();
  readonly replacements = new Replacements();
  /** In milliseconds, and of whichever file came last: enough to tell what is worth a guess. */
  readonly lastTimes: Partial<Record<Call, number>> = {};
  readonly #keys = new Map<Lane, string>();
  #timer?: NodeJS.Timeout;
  #isStopped = false;

  constructor(readonly onChanged: (notice?: string) => void) {}

  call<C extends Call>(
    spec: WorkerSpec,
    call: C,
    args: CallArgs<C>,
    caller: Caller,
  ): Promise<CallResult<C>> {
    const job = new Job(call, args, caller);
    this.route(spec, job);
    return job.answer as Promise<CallResult<C>>;
  }

  route(spec: WorkerSpec, job: Job): void {
    if (this.#isStopped) return job.reject(STOPPED);
    let lane = this.#find(spec, job.caller);
    if (!lane) {
      // An upgrade or a renamed config is what most often makes a new lane necessary.
      for (const other of this.#keys.keys()) other.isAbandoned = isOutdated(other.spec);
      lane = new Lane(spec, job.caller.env, this);
      this.#keys.set(lane, keyOf(spec, job.caller));
    }
    lane.add(job);
    this.onIdle();
  }

  noteTime({ call }: Job, milliseconds: number): void {
    this.lastTimes[call] = milliseconds;
  }

  hasWorker(spec: WorkerSpec, caller: Caller): boolean {
    return this.#find(spec, caller)?.workers[0] !== undefined;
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
      if (!isSurplus && !lane.isAbandoned && expiry(lane) > 0) continue;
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

  #find(spec: WorkerSpec, caller: Caller): Lane | undefined {
    const key = keyOf(spec, caller);
    for (const [lane, laneKey] of this.#keys) {
      if (laneKey === key && lane.needs.accepts(caller.env)) return lane;
    }
    return undefined;
  }
}

function keyOf(spec: WorkerSpec, { node }: Caller): string {
  return JSON.stringify([spec, node]);
}
