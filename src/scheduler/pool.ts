// Routes calls to queues, and bounds the number and the memory of their workers.
import { Failure } from "../failure";
import { log } from "../log";
import { isWithin } from "../project/directories";
import type { Node } from "../project/node";
import { isOutdated } from "../project/target";
import type { Status } from "../protocol/private";
import type { Environment } from "../protocol/public";
import {
  type Call,
  type CallArgs,
  type CallResult,
  type WorkerSpec,
  ifForEditors,
} from "../protocol/worker";
import { Auditor } from "./auditor";
import { type Caller, Job } from "./job";
import { chooseNode, knownNode } from "./nodes";
import { Replacements } from "./replacements";
import { MIB, settings, timerDelay } from "./settings";
import { WorkerQueue } from "./worker-queue";

const NODE_CHECK_INTERVAL = 2000;
const STOPPED = new Failure("cancelled", "The daemon was stopped.");

export class Pool {
  readonly auditor = new Auditor();
  readonly replacements = new Replacements();
  /** The latest time of each call, in milliseconds, tells roughly what is worth prefetching. */
  readonly lastTimes: Partial<Record<Call, number>> = {};
  /** Each editor's open files, by their real paths. Their workers do not idle out. */
  readonly openFiles = new Set<Set<string>>();
  readonly #queues = new Set<WorkerQueue>();
  #timer?: NodeJS.Timeout;
  #isStopped = false;
  #lastSession = 0;

  constructor(readonly onChanged: (notice?: string) => void) {
    setInterval(() => {
      for (const queue of this.#queues) void this.#checkNode(queue);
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
    const node = chosen instanceof Promise ? await chosen : chosen;
    const job = new Job(
      call,
      args as Job["args"],
      { ...caller, env: envUnder(node, caller) },
      node,
    );
    const queue = this.route(spec, job);
    if (queue) queue.nodeQuestion = question;
    return job.answer as Promise<CallResult<C>>;
  }

  /** A queue also hands back here a job that needs another worker. */
  route(spec: WorkerSpec, job: Job): WorkerQueue | undefined {
    if (this.#isStopped) return void job.reject(STOPPED);
    let queue = this.#find(spec, job.node, job.caller.env);
    if (!queue) {
      // An upgrade or a renamed config is what most often makes a new queue necessary.
      for (const other of this.#queues) other.isAbandoned ||= isOutdated(other.spec);
      queue = new WorkerQueue(spec, keyOf(spec, job.node), job.caller.env, this);
      this.#queues.add(queue);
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
    for (const queue of this.#queues) {
      queue.isAbandoned ||= ifForEditors(queue.spec)?.session === session;
    }
    this.onIdle();
  }

  hasWorker(spec: WorkerSpec, caller: Caller): boolean {
    return this.#queueFor(spec, caller)?.workers[0] !== undefined;
  }

  /** Whether its worker has yet to answer for the first time, or the last lint took that long. */
  mayTakeLong(spec: WorkerSpec, caller: Caller, milliseconds: number): boolean {
    const queue = this.#queueFor(spec, caller);
    return (
      !queue?.workers[0]?.calls || !queue.workers[0].isWarm || queue.lastLintTime > milliseconds
    );
  }

  /**
   * Gives whether a queue may start a worker now, and evicts an idle one if that makes room. If
   * not, the queue is resumed once another has nothing left to do.
   */
  makeRoom(): boolean {
    const queues = this.#byAge().filter((queue) => queue.workers.length > 0);
    if (queues.flatMap((queue) => queue.workers).length < settings.maxWorkers) return true;
    const idle = queues.find((queue) => !queue.isBusy && !isInSession(queue));
    if (idle) this.#evict(idle, "over the limit");
    // Sessions that wait for one more worker would otherwise wait for each other.
    return idle !== undefined || !queues.some((queue) => queue.isWorking);
  }

  /** Evicts from the least recently used on. A busy worker is left until it is idle. */
  onIdle(): void {
    const waiting = [...this.#queues].filter((queue) => queue.isBusy && !queue.isWorking);
    for (const queue of waiting.sort((a, b) => a.rank - b.rank)) queue.resume();

    const queues = this.#byAge();
    const expiry = (queue: WorkerQueue): number =>
      this.#servesOpenFile(queue) ? Infinity : queue.lastUsed + settings.idleTime - Date.now();
    for (const queue of queues.filter((queue) => !queue.isBusy)) {
      // The newest stays whatever its size: without it every request would be cold.
      const isSurplus =
        queue.workers.length > 0 && queue !== queues.at(-1) && !isInSession(queue) && this.#isOver;
      if (isSurplus || queue.isAbandoned || expiry(queue) <= 0)
        this.#evict(queue, isSurplus ? "over the limit" : "unused");
    }
    clearTimeout(this.#timer);
    const next = Math.min(...[...this.#queues].filter((queue) => !queue.isBusy).map(expiry));
    this.#timer = setTimeout(() => this.onIdle(), timerDelay(next)).unref();
  }

  /** Whether an editor has a file open that a worker has served. */
  get servesOpenFile(): boolean {
    return [...this.#queues].some((queue) => this.#servesOpenFile(queue));
  }

  status(): Status["workers"] {
    return [...this.#queues]
      .flatMap((queue) => queue.workers)
      .map(({ pid, usage: { memory, inputs, checkTime }, spec: { tool, cwd } }) => ({
        pid,
        tool,
        directory: cwd,
        memory: Math.round(memory / MIB),
        inputs,
        checkTime,
      }));
  }

  async stop(): Promise<void> {
    this.#isStopped = true;
    await Promise.all([...this.#queues].map((queue) => queue.stop(STOPPED)));
  }

  #servesOpenFile({ spec, workers }: WorkerQueue): boolean {
    if (spec.purpose !== "editor" || workers.length === 0) return false;
    return [...this.openFiles].some((files) => [...files].some((file) => isWithin(file, spec.cwd)));
  }

  get #isOver(): boolean {
    const workers = [...this.#queues].flatMap((queue) => queue.workers);
    const memory = workers.reduce((sum, worker) => sum + worker.usage.memory, 0);
    return workers.length > settings.maxWorkers || memory > settings.maxMemory;
  }

  #byAge(): WorkerQueue[] {
    return [...this.#queues].sort((a, b) => a.lastUsed - b.lastUsed);
  }

  #evict(queue: WorkerQueue, reason: string): void {
    for (const worker of queue.workers) {
      log(`Evicting worker ${worker.pid}: ${reason}`);
      worker.kill();
    }
    queue.supervisor.end();
    this.#queues.delete(queue);
  }

  #queueFor(spec: WorkerSpec, caller: Caller): WorkerQueue | undefined {
    const node = knownNode({ node: caller.node, env: caller.env, spec });
    return node && this.#find(spec, node, envUnder(node, caller));
  }

  /** Notices a change of Node early, so that editors ask again and the old worker is freed. */
  async #checkNode(queue: WorkerQueue): Promise<void> {
    const question = queue.nodeQuestion;
    if (!question || queue.isBusy) return;
    try {
      if (queue.key === keyOf(queue.spec, await chooseNode(question, false))) return;
    } catch {
      // The next request tells the user why.
    }
    if (!this.#queues.has(queue)) return;
    queue.isAbandoned = true;
    this.onIdle();
    if (queue.spec.purpose === "editor") this.onChanged();
  }

  #find(spec: WorkerSpec, node: Node, env: Environment): WorkerQueue | undefined {
    const key = keyOf(spec, node);
    return [...this.#queues].find((queue) => queue.key === key && queue.needs.accepts(env));
  }
}

/** A session's worker holds what its undeclared code has seen of the files so far. */
function isInSession({ spec }: WorkerQueue): boolean {
  return ifForEditors(spec)?.session !== undefined;
}

/** A version manager's shim may add variables as it starts Node. */
function envUnder(node: Node, caller: Caller): Environment {
  return { ...caller.env, ...node.env };
}

function keyOf(spec: WorkerSpec, { path, version, flags }: Node): string {
  return JSON.stringify([spec, path, version, flags]);
}
