// A queue of jobs, and the worker that runs them one by one. Workers come and go; the lane stays.
import { Failure, cancelled } from "../failure";
import { isOutdated } from "../project/target";
import type { Call, Environment, Progress, WorkerReply, WorkerSpec } from "../protocol";
import { Backoff } from "./backoff";
import { EnvironmentNeeds } from "./environment";
import { timeoutOf, timerDelay } from "./settings";
import { type Death, type WorkerEvent, WorkerProcess } from "./worker-process";

const LOAD_TIMEOUT_FACTOR = 10;
/** How long a job that nobody wants may keep others waiting: this, or a multiple of the slowest. */
const LEAST_GRACE = 5000;
const GRACE_FACTOR = 4;
/** How often a job that keeps others waiting has its setup checked. */
const LOOK_INTERVAL = 1000;
const MAX_ATTEMPTS = 4;

export interface Caller {
  node: string;
  env: Environment;
  /** Aborted when the caller no longer wants the answer. */
  signal: AbortSignal;
  /** For work done ahead of need, which gives way to everything else. */
  background?: boolean;
  /** For a run over many files: it has no time limit, and is stopped once its caller has gone. */
  unbounded?: boolean;
  onProgress?: (progress: Progress) => void;
}

export interface Job {
  call: Call;
  args: { file?: string };
  caller: Caller;
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

export interface LaneOwner {
  /** Takes back a job whose environment turned out to differ where it matters. */
  reroute(spec: WorkerSpec, job: Job): void;
  onIdle(): void;
  onChanged(): void;
}

interface Run {
  job: Job;
  worker: WorkerProcess;
  started: number;
  isLoading: boolean;
  /** Left to finish whatever changes, as a setup may rewrite what it reads each time it loads. */
  isLastAttempt: boolean;
}

function toolName({ tool }: WorkerSpec): string {
  return tool === "prettier" ? "Prettier" : "ESLint";
}

function explainDeath(spec: WorkerSpec, { died, output, neverRan }: Death): Failure {
  if (neverRan) return new Failure("tool", `${toolName(spec)} could not start: ${died}.`);
  const reason = /heap out of memory|heap limit/.test(output)
    ? "ran out of memory"
    : `ended with ${died} before it answered`;
  return new Failure("tool", `${toolName(spec)} ${reason}.`, output.trim() || undefined);
}

export class Lane {
  readonly needs: EnvironmentNeeds;
  lastUsed = Date.now();
  /** Set once no file leads here any more, so that the worker need not wait to idle out. */
  isAbandoned = false;

  readonly #backoff = new Backoff();
  #queue: Job[] = [];
  #worker?: WorkerProcess;
  /** The worker failed to load and answers no more. It lives on to tell when its setup is mended. */
  #isRetired = false;
  #run?: Run;
  #isDraining = false;
  #lastJob?: Job;
  #slowest?: number;
  #timer?: NodeJS.Timeout;

  constructor(
    readonly spec: WorkerSpec,
    env: Environment,
    private readonly owner: LaneOwner,
  ) {
    this.needs = new EnvironmentNeeds(env);
  }

  get worker(): WorkerProcess | undefined {
    return this.#worker?.isAlive ? this.#worker : undefined;
  }

  get isBusy(): boolean {
    return this.#isDraining;
  }

  add(job: Job): void {
    const { signal, background } = job.caller;
    if (signal.aborted) return job.reject(cancelled());
    const onAbort = (): void => {
      this.#queue = this.#queue.filter((other) => other !== job);
      job.reject(cancelled());
      this.#supervise();
    };
    signal.addEventListener("abort", onAbort);
    const { resolve, reject } = job;
    job.resolve = (result) => (signal.removeEventListener("abort", onAbort), resolve(result));
    job.reject = (error) => (signal.removeEventListener("abort", onAbort), reject(error));

    this.#queue.push(job);
    if (!background) [this.lastUsed, this.isAbandoned] = [Date.now(), false];
    this.#supervise();
    if (!this.#isDraining) void this.#drain();
  }

  async #drain(): Promise<void> {
    this.#isDraining = true;
    for (let job; (job = this.#takeNext());) {
      if (this.needs.accepts(job.caller.env)) await this.#serve(job).then(job.resolve, job.reject);
      else this.owner.reroute(this.spec, job);
      // Time spent at work is not idle time.
      if (!job.caller.background) this.lastUsed = Date.now();
    }
    this.#isDraining = false;
    this.owner.onIdle();
  }

  #takeNext(): Job | undefined {
    const urgent = this.#queue.findIndex((job) => !job.caller.background);
    return this.#queue.splice(Math.max(urgent, 0), 1)[0];
  }

  async #serve(job: Job): Promise<unknown> {
    const file = job.args.file ?? "";
    this.#backoff.admit(file);
    this.needs.adopt(job.caller.env);
    this.#lastJob = job;
    let wasKilled = false;

    for (let attempt = 1; attempt <= MAX_ATTEMPTS && !job.caller.signal.aborted; attempt++) {
      const { worker, outcome } = await this.#attempt(job, attempt === MAX_ATTEMPTS);
      if ("result" in outcome) {
        this.#backoff.answered(file);
        return outcome.result;
      }
      if ("stale" in outcome) {
        worker.kill();
        this.owner.onChanged();
      } else if ("error" in outcome) {
        const failure = Failure.from(outcome.error);
        if (!worker.isAlive && failure.kind === "tool")
          this.#backoff.crashed(file, failure, worker);
        this.#isRetired = outcome.retire;
        throw failure;
      } else if (!wasKilled && /^SIG(KILL|TERM)$/.test(outcome.died)) {
        // A worker that someone else has killed gets a second chance; one that crashed does not.
        wasKilled = true;
      } else {
        const failure = explainDeath(this.spec, outcome);
        this.#backoff.crashed(file, failure, worker);
        throw failure;
      }
    }
    throw new Failure("tool", `The setup of ${toolName(this.spec)} changes each time it loads.`);
  }

  async #attempt(
    job: Job,
    isLastAttempt: boolean,
  ): Promise<{ worker: WorkerProcess; outcome: WorkerReply | Death }> {
    if (this.#isRetired) this.#worker?.kill();
    this.#isRetired = false;
    const isLoading = !this.worker;
    const worker = this.worker ?? new WorkerProcess(this.spec, job.caller, (e) => this.#hear(e));
    const started = Date.now();
    this.#worker = worker;
    this.#run = { job, worker, started, isLoading, isLastAttempt };
    this.#supervise();
    const outcome = await worker.call({ call: job.call, args: job.args, env: job.caller.env });
    this.#run = undefined;
    this.#supervise();
    if ("result" in outcome) this.#slowest = Math.max(this.#slowest ?? 0, Date.now() - started);
    return { worker, outcome };
  }

  #hear(event: WorkerEvent): void {
    if (event.event === "env") {
      this.needs.noteRead(event.name);
    } else if (event.event === "progress") {
      this.#run?.job.caller.onProgress?.(event.progress);
    } else if (event.event === "changed") {
      if (event.stale) this.#replaceEarly();
      this.owner.onChanged();
    } else if (this.#run) {
      // The time allowed for a file starts once the setup has loaded.
      if (!event.loading) this.#run.started = Date.now();
      this.#run.isLoading = event.loading;
      this.#supervise();
    }
  }

  /** Repeats the last job, so that the next one finds a warm worker. */
  #replaceEarly(): void {
    if (this.#isDraining || !this.#lastJob) return;
    this.#worker?.kill();
    if (this.spec.purpose || isOutdated(this.spec)) return;
    const { signal } = new AbortController();
    const caller = { ...this.#lastJob.caller, signal, background: true };
    this.add({ ...this.#lastJob, caller, resolve: () => {}, reject: () => {} });
  }

  /** Sets the time at which the job in hand is stopped. Called whenever that may have moved. */
  #supervise(): void {
    clearTimeout(this.#timer);
    if (!this.#run) return;
    const { job, worker, started, isLoading, isLastAttempt } = this.#run;
    if (job.caller.unbounded) return job.caller.signal.aborted ? worker.kill() : undefined;
    const timeout = timeoutOf(job.caller.env) * (isLoading ? LOAD_TIMEOUT_FACTOR : 1);
    const isUnwanted = job.caller.signal.aborted || job.caller.background;
    const isAwaited = this.#queue.some((other) => !other.caller.background);
    const isInTheWay = isUnwanted && isAwaited;
    const grace =
      isInTheWay && !isLoading && this.#slowest !== undefined
        ? Math.max(LEAST_GRACE, GRACE_FACTOR * this.#slowest)
        : Infinity;

    const stop = (): void => {
      const message = `${toolName(this.spec)} gave no answer in ${timeout / 1000} s (KEG_TIMEOUT).`;
      // If the job was only slow, the next of its kind must not be stopped too.
      if (grace < timeout) this.#slowest = grace;
      worker.kill({
        error: { kind: grace < timeout ? "cancelled" : "tool", message },
        retire: true,
      });
    };
    // A worker that is stuck on a rule which has since been mended would never say so itself.
    const look = (): void => (worker.hasSetupChanged() ? worker.kill() : this.#supervise());
    const left = started + Math.min(grace, timeout) - Date.now();
    this.#timer =
      isAwaited && !isLastAttempt && left > LOOK_INTERVAL
        ? setTimeout(look, LOOK_INTERVAL)
        : setTimeout(stop, timerDelay(left));
  }
}
