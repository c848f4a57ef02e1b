// A job is one call to a worker. Jobs wait in a queue, by rank and then by age.
import { cancelled } from "../failure";
import type { Input } from "../freshness/inputs";
import type { Node } from "../project/node";
import type { Progress } from "../protocol/private";
import type { Environment } from "../protocol/public";
import type { Call, Session, WorkerSpec } from "../protocol/worker";
import { type Retries, rankOf } from "./policy";

export interface Caller {
  /** This is a path, or a name to find on the PATH. */
  node: string;
  env: Environment;
  /** Aborted when the caller no longer wants the answer. */
  signal: AbortSignal;
  /** This marks a prefetch, which runs after everything that a user waits for. */
  background?: boolean;
  /** Whether its buffer is out of the user's sight, as of now. */
  isHidden?: () => boolean;
  /** This marks work on many files, which pauses for anything else. */
  isBulk?: boolean;
  /** A run over many files has no time limit, and is stopped once its caller has gone. */
  unbounded?: boolean;
  /** Calls that make one result together share a session, so that one process serves them all. */
  session?: string;
  /** This is called before each pass of a fix, with the text unless it is the original one. */
  onPass?: (text: string | undefined) => void;
  /** This is given what each result depends on, or nothing if that cannot be followed. */
  onInputs?: (inputs: Input[] | undefined) => void;
  onProgress?: (progress: Progress) => void;
}

/** Such a call runs no undeclared code, so a worker is as good as new after it. */
export function isPreliminary(call: Call): boolean {
  return call === "load" || call === "lintEarly";
}

let lastId = 0;

export class Job {
  readonly retries: Retries = { stale: 0, killed: 0 };
  /** Set once a worker has found that only a new process can give its result. */
  needsNewProcess = false;
  readonly #id = `job ${++lastId}`;
  readonly created = Date.now();
  readonly answer: Promise<unknown>;
  resolve!: (result: unknown) => void;
  reject!: (error: unknown) => void;
  onCancelled?: () => void;

  constructor(
    readonly call: Call,
    readonly args: { file?: string; text?: string },
    readonly caller: Caller,
    /** This is the real program that `caller.node` stands for. */
    readonly node: Node,
  ) {
    const { signal } = caller;
    const cancel = (): void => (this.reject(cancelled()), this.onCancelled?.());
    this.answer = new Promise((resolve, reject) => {
      [this.resolve, this.reject] = [resolve, reject];
    }).finally(() => signal.removeEventListener("abort", cancel));
    if (signal.aborted) cancel();
    else signal.addEventListener("abort", cancel);
  }

  /** Makes a job that nobody waits for, with the same Node and environment. */
  inBackground(call: Call, args = this.args): Job {
    const { node, env } = this.caller;
    const caller = { node, env, signal: new AbortController().signal, background: true };
    const job = new Job(call, args, caller, this.node);
    job.answer.catch(() => {});
    return job;
  }

  get isWanted(): boolean {
    return !this.caller.signal.aborted && !this.caller.background;
  }

  /** Problems shown while typing and prefetched formats are never saved, so they need none. */
  sessionIn({ purpose }: WorkerSpec): Session | undefined {
    const { call, caller } = this;
    const lasts = call === "fix" || call === "run" || (call === "format" && !caller.background);
    const id = caller.session ?? (lasts ? this.#id : undefined);
    // A run is one request, even if it pauses, and can start again as a whole.
    const isAmongOthers = purpose === "editor" && caller.session !== undefined && call !== "run";
    return id === undefined ? undefined : { id, isAmongOthers, isFresh: this.needsNewProcess };
  }

  get rank(): number {
    const { background = false, isBulk = false, isHidden } = this.caller;
    return rankOf({ isBackground: background, isBulk, isHidden: isHidden?.() ?? false });
  }
}

export class JobQueue {
  #jobs: Job[] = [];

  add(job: Job): void {
    this.#jobs.push(job);
  }

  putBack(job: Job): void {
    this.#jobs.unshift(job);
  }

  dropCancelled(): void {
    this.#jobs = this.#jobs.filter((job) => !job.caller.signal.aborted);
  }

  /** Gives the oldest of the most urgent jobs. */
  get first(): Job | undefined {
    this.dropCancelled();
    const ranks = this.#jobs.map((job) => job.rank);
    const best = ranks.reduce((a, b) => Math.min(a, b), Infinity);
    return this.#jobs[ranks.indexOf(best)];
  }

  take(job = this.first): Job | undefined {
    this.#jobs = this.#jobs.filter((each) => each !== job);
    return job;
  }

  get wanted(): Job[] {
    return this.#jobs.filter((job) => job.isWanted);
  }
}
