// One call to a worker, and the queue in which such calls wait.
import { cancelled } from "../failure";
import type { Progress } from "../protocol/private";
import type { Environment } from "../protocol/public";
import type { Call } from "../protocol/worker";
import { type Setbacks, rankOf } from "./policy";

export interface Caller {
  /** A path or a name. In a job it is the real program, which has this version. */
  node: string;
  nodeVersion?: string;
  env: Environment;
  /** Aborted when the caller no longer wants the answer. */
  signal: AbortSignal;
  /** For work done ahead of need, which gives way to everything else. */
  background?: boolean;
  /** Whether its buffer is out of the user's sight, as of now. */
  isHidden?: () => boolean;
  /** For work on many files, which pauses for anything else. */
  isBulk?: boolean;
  /** For a run over many files: it has no time limit, and is stopped once its caller has gone. */
  unbounded?: boolean;
  /** Told of each text that a fix lints, but for its own. */
  onPass?: (text: string | undefined) => void;
  onProgress?: (progress: Progress) => void;
}

export class Job {
  readonly setbacks: Setbacks = { stale: 0, killed: 0 };
  readonly created = Date.now();
  readonly answer: Promise<unknown>;
  resolve!: (result: unknown) => void;
  reject!: (error: unknown) => void;
  onCancelled?: () => void;

  constructor(
    readonly call: Call,
    readonly args: { file?: string; text?: string },
    readonly caller: Caller,
  ) {
    const { signal } = caller;
    const cancel = (): void => (this.reject(cancelled()), this.onCancelled?.());
    this.answer = new Promise((resolve, reject) => {
      [this.resolve, this.reject] = [resolve, reject];
    }).finally(() => signal.removeEventListener("abort", cancel));
    if (signal.aborted) cancel();
    else signal.addEventListener("abort", cancel);
  }

  get isWanted(): boolean {
    return !this.caller.signal.aborted && !this.caller.background;
  }

  get rank(): number {
    const { background = false, isBulk = false, isHidden } = this.caller;
    return rankOf({ isBackground: background, isBulk, isHidden: isHidden?.() ?? false });
  }
}

export class Queue {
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

  /** The oldest of the most urgent. */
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
