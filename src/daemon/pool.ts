// Routes calls to lanes, and bounds the number and the memory of their workers.
import { isOutdated } from "../project/target";
import type { Call, CallArgs, CallResult, Status, WorkerSpec } from "../protocol";
import { type Caller, type Job, Lane, type LaneOwner } from "./lane";
import { log } from "./log";
import { inMebibytes, settings, timerDelay } from "./settings";

export class Pool implements LaneOwner {
  readonly #keys = new Map<Lane, string>();
  #timer?: NodeJS.Timeout;

  constructor(readonly onChanged: () => void) {}

  call<C extends Call>(
    spec: WorkerSpec,
    call: C,
    args: CallArgs<C>,
    caller: Caller,
  ): Promise<CallResult<C>> {
    return new Promise((resolve, reject) => {
      this.reroute(spec, { call, args, caller, resolve: resolve as Job["resolve"], reject });
    });
  }

  reroute(spec: WorkerSpec, job: Job): void {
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

  hasWorker(spec: WorkerSpec, caller: Caller): boolean {
    return this.#find(spec, caller)?.worker !== undefined;
  }

  /** Evicts from the least recently used on. A busy worker is left until it is idle. */
  onIdle(): void {
    const lanes = [...this.#keys.keys()].sort((a, b) => a.lastUsed - b.lastUsed);
    let count = lanes.filter((lane) => lane.worker).length;
    let memory = lanes.reduce((sum, lane) => sum + (lane.worker?.memory ?? 0), 0);
    const expiry = (lane: Lane): number => lane.lastUsed + settings.idleTime - Date.now();

    for (const lane of lanes.filter((lane) => !lane.isBusy)) {
      // The newest stays whatever its size: without it every request would be cold.
      const isOver = count > settings.maxWorkers || memory > settings.maxMemory;
      const isSurplus = isOver && lane.worker !== undefined && lane !== lanes.at(-1);
      if (!isSurplus && !lane.isAbandoned && expiry(lane) > 0) continue;
      if (lane.worker) {
        log(`Evicting worker ${lane.worker.pid}: ${isSurplus ? "over the limit" : "unused"}`);
        count--;
        memory -= lane.worker.memory;
        lane.worker.kill();
      }
      this.#keys.delete(lane);
    }
    clearTimeout(this.#timer);
    const next = lanes.find((lane) => this.#keys.has(lane) && !lane.isBusy);
    if (next) this.#timer = setTimeout(() => this.onIdle(), timerDelay(expiry(next)));
  }

  status(): Status["workers"] {
    return [...this.#keys.keys()].flatMap(({ worker, spec: { tool, cwd } }) =>
      worker ? [{ pid: worker.pid, tool, directory: cwd, memory: inMebibytes(worker.memory) }] : [],
    );
  }

  async stop(): Promise<void> {
    const workers = [...this.#keys.keys()].flatMap((lane) => lane.worker ?? []);
    const error = { kind: "cancelled", message: "The daemon was stopped." } as const;
    for (const worker of workers) worker.kill({ error, retire: true });
    await Promise.all(workers.map((worker) => worker.exited));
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
