// Routes calls to queues, and bounds the number and the memory of their workers.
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
import { WorkerQueue, type QueueOwner } from "./worker-queue";
import { type NodeQuestion, chooseNode, knownNode } from "./nodes";
import { Replacements } from "./replacements";
import { inMebibytes, settings, timerDelay } from "./settings";

const NODE_CHECK_INTERVAL = 2000;
const STOPPED = new Failure("cancelled", "The daemon was stopped.");

export class Pool implements QueueOwner {
  readonly auditor = new Auditor();
  readonly replacements = new Replacements();
  /** In milliseconds, and of whichever file came last: enough to tell what is worth a guess. */
  readonly lastTimes: Partial<Record<Call, number>> = {};
  readonly #keys = new Map<WorkerQueue, string>();
  /** What has last led to each queue's Node. */
  readonly #questions = new WeakMap<WorkerQueue, NodeQuestion>();
  #timer?: NodeJS.Timeout;
  #isStopped = false;
  #lastSession = 0;

  constructor(readonly onChanged: (notice?: string) => void) {
    setInterval(() => {
      for (const queue of this.#keys.keys()) void this.#checkNode(queue);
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
    const queue = this.route(spec, job);
    if (queue) this.#questions.set(queue, question);
    return job.answer as Promise<CallResult<C>>;
  }

  route(spec: WorkerSpec, job: Job): WorkerQueue | undefined {
    if (this.#isStopped) return void job.reject(STOPPED);
    let queue = this.#find(spec, job.caller);
    if (!queue) {
      // An upgrade or a renamed config is what most often makes a new queue necessary.
      for (const other of this.#keys.keys()) other.isAbandoned ||= isOutdated(other.spec);
      queue = new WorkerQueue(spec, job.caller.env, this);
      this.#keys.set(queue, keyOf(spec, job.caller));
    }
    queue.add(job);
    this.onIdle();
    return queue;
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
    for (const queue of this.#keys.keys()) {
      queue.isAbandoned ||= ifForEditors(queue.spec)?.session === session;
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
    const queues = [...this.#keys.keys()].sort((a, b) => a.lastUsed - b.lastUsed);
    const workers = queues.flatMap((queue) => queue.workers);
    let count = workers.length;
    let memory = workers.reduce((sum, worker) => sum + worker.usage.memory, 0);
    const expiry = (queue: WorkerQueue): number => queue.lastUsed + settings.idleTime - Date.now();

    for (const queue of queues.filter((queue) => !queue.isBusy)) {
      // The newest stays whatever its size: without it every request would be cold.
      const isOver = count > settings.maxWorkers || memory > settings.maxMemory;
      const isSurplus = isOver && queue.workers.length > 0 && queue !== queues.at(-1);
      // A session's worker holds what its undeclared code has seen of the files so far.
      const isInSession = ifForEditors(queue.spec)?.session !== undefined;
      if ((!isSurplus || isInSession) && !queue.isAbandoned && expiry(queue) > 0) continue;
      for (const worker of queue.workers) {
        log(`Evicting worker ${worker.pid}: ${isSurplus ? "over the limit" : "unused"}`);
        count--;
        memory -= worker.usage.memory;
        worker.kill();
      }
      queue.supervisor.end();
      this.#keys.delete(queue);
    }
    clearTimeout(this.#timer);
    const next = queues.find((queue) => this.#keys.has(queue) && !queue.isBusy);
    if (next) this.#timer = setTimeout(() => this.onIdle(), timerDelay(expiry(next))).unref();
  }

  status(): Status["workers"] {
    return [...this.#keys.keys()]
      .flatMap((queue) => queue.workers)
      .map(({ pid, usage: { memory, inputs, checkTime }, spec: { tool, cwd } }) => ({
        pid,
        tool,
        directory: cwd,
        memory: inMebibytes(memory),
        inputs,
        checkTime,
      }));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([...this.#keys.keys()].map((queue) => queue.stop(STOPPED)));
  }

  /** Each request chooses anew. This only has editors ask again, and frees the old worker. */
  async #checkNode(queue: WorkerQueue): Promise<void> {
    const question = this.#questions.get(queue);
    if (!question || queue.isBusy) return;
    try {
      const {
        path: node,
        version: nodeVersion,
        flags: nodeFlags,
      } = await chooseNode(question, false);
      if (this.#keys.get(queue) === keyOf(queue.spec, { node, nodeVersion, nodeFlags })) return;
    } catch {
      // The next request tells the user why.
    }
    if (!this.#keys.has(queue)) return;
    queue.isAbandoned = true;
    this.onIdle();
    if (queue.spec.purpose === "editor") this.onChanged();
  }

  #find(spec: WorkerSpec, caller: Caller): WorkerQueue | undefined {
    const key = keyOf(spec, caller);
    for (const [queue, queueKey] of this.#keys) {
      if (queueKey === key && queue.needs.accepts(caller.env)) return queue;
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
