// Runs a queue of jobs on one worker. Workers come and go; the queue stays.
import { Failure, cancelled, toErrorBody } from "../failure";
import { EnvironmentNeeds } from "../freshness/variables";
import { isOutdated } from "../project/target";
import type { Environment } from "../protocol/public";
import { type EditorSpec, type WorkerSpec, ifForEditors } from "../protocol/worker";
import { Attempt, explainDeath } from "./attempt";
import { Backoff } from "./backoff";
import { type Job, JobQueue, isPreliminary } from "./job";
import type { NodeQuestion } from "./nodes";
import { BURST_GAP, LONGEST_HOLD, TIME_TO_WARM_UP, mayRepeat } from "./policy";
import type { Pool } from "./pool";
import { Supervisor } from "./supervisor";
import { type Outcome, type WorkerEvent, WorkerProcess } from "./worker-process";

const DROPPED = { error: toErrorBody(cancelled()), retire: true };

export class WorkerQueue {
  readonly needs: EnvironmentNeeds;
  readonly supervisor: Supervisor;
  lastUsed = Date.now();
  /** In milliseconds, without the loading. */
  lastLintTime = 0;
  /** Set once no file leads here any more, so that the worker need not wait to idle out. */
  isAbandoned = false;
  /** The pool asks this again, to notice when the project changes its Node. */
  nodeQuestion?: NodeQuestion;

  readonly #backoff = new Backoff();
  readonly #jobs = new JobQueue();
  #worker?: WorkerProcess;
  #current?: Attempt;
  /** This slow job goes on in the worker that it had, while later jobs use a new one. */
  #overtaken?: Attempt;
  #lastJob?: Job;
  #waitsForRoom = false;
  /** Until then bulk work waits. */
  #endOfBurst = 0;
  /** This job was answered from the store, so nothing is loaded yet for its file. */
  #answeredFromStore?: Job;
  #warmUpTimer?: NodeJS.Timeout;
  #holdTimer?: NodeJS.Timeout;

  constructor(
    readonly spec: WorkerSpec,
    /** Queues with the same key differ only in the variables that they accept. */
    readonly key: string,
    env: Environment,
    private readonly pool: Pool,
  ) {
    this.needs = new EnvironmentNeeds(env);
    this.supervisor = new Supervisor(this, pool);
  }

  get workers(): WorkerProcess[] {
    return [this.#worker ?? [], this.#overtaken?.worker ?? []]
      .flat()
      .filter((each) => each.isAlive);
  }

  get isBusy(): boolean {
    return (this.#current ?? this.#overtaken ?? this.#jobs.first) !== undefined;
  }

  /** A queue that is busy and not working waits, perhaps for room for its worker. */
  get isWorking(): boolean {
    return (this.#current ?? this.#overtaken) !== undefined;
  }

  get rank(): number {
    return this.#jobs.first?.rank ?? Infinity;
  }

  resume(): void {
    if (this.#waitsForRoom) this.#advance();
  }

  add(job: Job): void {
    job.onCancelled = () => (this.#jobs.dropCancelled(), this.#supervise());
    this.#jobs.add(job);
    if (!job.caller.background) [this.lastUsed, this.isAbandoned] = [Date.now(), false];
    this.#advance();
  }

  async stop(reason: Failure): Promise<void> {
    for (let job; (job = this.#jobs.take());) job.reject(reason);
    this.supervisor.end();
    const { workers } = this;
    for (const worker of workers) worker.kill({ error: toErrorBody(reason), retire: true });
    await Promise.all(workers.map((worker) => worker.exited));
  }

  #advance(): void {
    for (let job; !this.#current && (job = this.#next());) {
      const refusal = this.#backoff.refusalOf(job) ?? this.supervisor.refusalOf(job);
      if (!this.needs.accepts(job.caller.env)) this.pool.route(this.spec, job);
      else if (refusal) job.reject(refusal);
      else if (this.#hasWorkerOrRoom()) this.#start(job);
      else return this.#jobs.putBack(job);
    }
    this.#supervise();
  }

  #next(): Job | undefined {
    const starved = this.#jobs.wanted.find(
      ({ call, created }) => call === "run" && Date.now() - created > LONGEST_HOLD,
    );
    if (starved && this.spec.purpose === "editor")
      this.#jobs.take(starved)?.resolve({ declined: "worker" });
    const hold = this.#jobs.first?.caller.isBulk ? this.#endOfBurst - Date.now() : 0;
    clearTimeout(this.#holdTimer);
    if (hold <= 0) return this.#jobs.take();
    this.#holdTimer = setTimeout(() => this.#advance(), hold);
    return undefined;
  }

  #hasWorkerOrRoom(): boolean {
    if (this.#worker && !this.supervisor.mayReuse(this.#worker)) this.#worker.kill();
    this.#waitsForRoom = !this.#worker?.isAlive && !this.pool.makeRoom();
    return !this.#waitsForRoom;
  }

  #start(job: Job): void {
    this.needs.adopt(job.caller.env);
    const isRepeatable =
      !job.caller.isBulk && !isPreliminary(job.call) && (!job.caller.background || !this.#lastJob);
    if (isRepeatable) this.#lastJob = job;
    if (!this.#worker?.isAlive) {
      this.#worker = new WorkerProcess(this.spec, job, (...all) => this.#onEvent(...all));
    }
    const attempt = (this.#current = new Attempt(job, this.#worker));
    const { call, args, caller } = job;
    const request = {
      call,
      args,
      env: caller.env,
      session: job.sessionIn(this.spec),
      tellsInputs: caller.onInputs && true,
    };
    void this.#worker.call(request).then((outcome) => this.#end(attempt, outcome));
  }

  #end(attempt: Attempt, outcome: Outcome): void {
    attempt.end("result" in outcome);
    if (attempt === this.#current) this.#current = undefined;
    // Time spent at work is not idle time.
    if (!attempt.job.caller.background) this.lastUsed = Date.now();
    if (!attempt.job.caller.isBulk) this.#endOfBurst = Date.now() + BURST_GAP;
    if (attempt.lintStart) this.pool.lastTimes[attempt.job.call] = Date.now() - attempt.lintStart;
    if (attempt.lintStart && attempt.job.call === "lint")
      this.lastLintTime = Date.now() - attempt.lintStart;
    this.#settle(attempt, outcome);
    if (attempt === this.#overtaken) this.#rejoin(attempt.worker);
    const wantsNewWorker = this.supervisor.noteEnd(attempt, outcome);
    this.#advance();
    if (attempt.wasFromStore) this.#answeredFromStore = attempt.job;
    this.#warmUpSoon();
    if (wantsNewWorker) this.#replaceEarly("load");
    // The caller's next job often follows at once, and must not find its worker evicted.
    if (!this.isWorking) setImmediate(() => this.pool.onIdle());
  }

  #settle({ job, worker }: Attempt, outcome: Outcome): void {
    if ("result" in outcome) return job.resolve(outcome.result);
    if ("replaced" in outcome) return this.#jobs.putBack(job);

    if ("needsNewProcess" in outcome) {
      job.needsNewProcess = true;
      const { spec } = this;
      const staysWarm = spec.lints || job.caller.session !== undefined;
      if (spec.purpose === "editor" && staysWarm) return this.#handOver(job, worker, spec);
    }

    let failure: Failure;
    if ("stale" in outcome || "needsNewProcess" in outcome) {
      worker.kill();
      // The text itself has made that worker stale, so repeating a prefetch would only cost
      // another.
      if (job.caller.background && "cause" in outcome && outcome.cause?.path === job.args.file)
        return job.reject(cancelled());
      job.retries.stale++;
      if (mayRepeat(job.retries)) return this.#jobs.putBack(job);
      const message = `The setup of ${this.spec.title} changes each time it loads.`;
      return job.reject(new Failure("tool", message));
    } else if ("error" in outcome) {
      worker.isRetired = outcome.retire;
      failure = Failure.from(outcome.error);
    } else {
      const wasKilled = /^SIG(KILL|TERM|INT|HUP)$/.test(outcome.died);
      if (wasKilled) job.retries.killed++;
      if (wasKilled && mayRepeat(job.retries)) return this.#jobs.putBack(job);
      failure = explainDeath(this.spec, outcome);
    }
    if (!worker.isAlive && failure.kind === "tool") this.#backoff.crashed(job, failure, worker);
    job.reject(failure);
  }

  /** The editors' worker stays warm, and the job goes to one that has served nobody else. */
  #handOver(job: Job, worker: WorkerProcess, spec: EditorSpec): void {
    const once = { ...spec, purpose: "once", session: job.caller.session } as const;
    if (!job.caller.background) return void this.pool.route(once, job);
    // Prefetching this fix would cost a process for each edit, so the worker is only preloaded.
    if (!worker.hasUntrackedInput) this.pool.route(once, job.inBackground("warmUp"));
    job.reject(cancelled());
  }

  /** The overtaken job has ended, so only one of the two workers stays: one that has loaded. */
  #rejoin(worker: WorkerProcess): void {
    this.#overtaken = undefined;
    if (!worker.isAlive || worker.isRetired || this.#worker?.isWarm) return worker.kill();
    this.#worker?.kill({ replaced: true });
    this.#worker = worker;
  }

  #onEvent(event: WorkerEvent, worker: WorkerProcess): void {
    if (event.event === "env") {
      this.needs.noteRead(event.name);
    } else if (event.event === "changed") {
      this.pool.onChanged();
    } else if (event.event === "reloaded") {
      if (this.supervisor.noteStale(event.cause)) this.#loadEarly();
    } else if (event.event === "stale") {
      if (this.isBusy) return;
      if (this.supervisor.noteStale(event.cause)) this.#replaceEarly();
      else worker.kill();
    } else {
      [this.#current, this.#overtaken].find((each) => each?.worker === worker)?.onEvent(event);
      this.#supervise();
    }
  }

  #replaceEarly(load?: "load"): void {
    if (this.isBusy || !this.#lastJob) return;
    this.#worker?.kill();
    this.#loadEarly(load);
  }

  /** Repeats the last job, or only loads for it, so that the next one finds a warm worker. */
  #loadEarly(load = this.supervisor.isStateful ? ("load" as const) : undefined): void {
    const [spec, job] = [ifForEditors(this.spec), this.#lastJob];
    if (this.isBusy || !job || !spec || spec.session !== undefined || isOutdated(spec)) return;
    this.add(job.inBackground(spec.purpose === "once" ? "warmUp" : (load ?? job.call)));
  }

  /** Nothing can be answered during a load, so it waits until the editor has had its answers. */
  #warmUpSoon(): void {
    clearTimeout(this.#warmUpTimer);
    const job = this.#answeredFromStore;
    if (!job) return;
    this.#warmUpTimer = setTimeout(() => {
      this.#answeredFromStore = undefined;
      if (this.#worker?.isAlive) this.add(job.inBackground("warmUp"));
    }, TIME_TO_WARM_UP);
  }

  #supervise(): void {
    const [current, overtaken] = [this.#current, this.#overtaken];
    // A worker that has loaded since makes the one with an unwanted job needless.
    if (overtaken && !overtaken.job.isWanted && this.#worker?.isWarm)
      overtaken.worker.kill(DROPPED);
    else overtaken?.supervise(true);
    if (!current) return;

    const { wanted } = this.#jobs;
    const { job } = current;
    const isOutranked = (this.#jobs.first?.rank ?? Infinity) < job.rank;
    // Only the editors' workers read a request to pause while they work.
    if (job.caller.isBulk && ifForEditors(this.spec) && (isOutranked || !job.isWanted))
      current.pause();
    const isInTheWay = wanted.some(({ args }) => args.text !== job.args.text);
    const canGiveWay = isInTheWay && (!overtaken || !job.isWanted);
    const giveWay = canGiveWay ? (): void => this.#giveWay(current) : undefined;
    current.supervise(wanted.length > 0, giveWay);
  }

  /** Only one job is overtaken at a time. The older stays, since it is likely nearer to its end. */
  #giveWay(attempt: Attempt): void {
    if (this.#overtaken) return attempt.worker.kill(DROPPED);
    [this.#overtaken, this.#current, this.#worker] = [attempt, undefined, undefined];
    this.#advance();
  }
}
