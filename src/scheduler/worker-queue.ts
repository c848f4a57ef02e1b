// Runs a queue of jobs on one worker. Workers come and go; the queue stays.
import { Failure, cancelled, toErrorBody } from "../failure";
import { EnvironmentNeeds } from "../freshness/variables";
import { isOutdated } from "../project/target";
import type { Environment } from "../protocol/public";
import { type Call, type EditorSpec, type WorkerSpec, ifForEditors } from "../protocol/worker";
import { Attempt, explainDeath } from "./attempt";
import { Backoff } from "./backoff";
import { Job, JobQueue, launchOf } from "./job";
import { Supervisor, type SupervisorHost } from "./supervisor";
import { BURST_GAP, LONGEST_HOLD, TIME_TO_WARM_UP, mayRepeat } from "./policy";
import { type Outcome, type WorkerEvent, WorkerProcess } from "./worker-process";

const DROPPED = { error: toErrorBody(cancelled()), retire: true };

export interface QueueOwner extends SupervisorHost {
  /** Takes back a job that needs another worker, for its environment or for its result to last. */
  route(spec: WorkerSpec, job: Job): void;
  /** How long the last text of a job took to lint or format. */
  noteTime(job: Job, milliseconds: number): void;
  onIdle(): void;
}

function backgroundJobLike({ args, caller }: Job, call: Call): Job {
  const signal = new AbortController().signal;
  const job = new Job(call, args, { ...launchOf(caller), signal, background: true });
  job.answer.catch(() => {});
  return job;
}

export class WorkerQueue {
  readonly needs: EnvironmentNeeds;
  readonly supervisor: Supervisor;
  lastUsed = Date.now();
  /** Set once no file leads here any more, so that the worker need not wait to idle out. */
  isAbandoned = false;

  readonly #backoff = new Backoff();
  readonly #jobs = new JobQueue();
  #worker?: WorkerProcess;
  #current?: Attempt;
  /** A slow job that has given way. It goes on in the worker that it had. */
  #aside?: Attempt;
  #lastJob?: Job;
  /** Until then bulk work waits. */
  #endOfBurst = 0;
  /** Was answered from the store, so that nothing is loaded for its file. */
  #recalled?: Job;
  #warmUpTimer?: NodeJS.Timeout;
  #holdTimer?: NodeJS.Timeout;

  constructor(
    readonly spec: WorkerSpec,
    env: Environment,
    private readonly owner: QueueOwner,
  ) {
    this.needs = new EnvironmentNeeds(env);
    this.supervisor = new Supervisor(this, owner);
  }

  get workers(): WorkerProcess[] {
    return [this.#worker ?? [], this.#aside?.worker ?? []].flat().filter((each) => each.isAlive);
  }

  get isBusy(): boolean {
    return (
      this.#current !== undefined || this.#aside !== undefined || this.#jobs.first !== undefined
    );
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
      if (!this.needs.accepts(job.caller.env)) this.owner.route(this.spec, job);
      else if (refusal) job.reject(refusal);
      else this.#start(job);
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

  #start(job: Job): void {
    this.needs.adopt(job.caller.env);
    const isRepeatable = !job.caller.isBulk && (!job.caller.background || !this.#lastJob);
    if (isRepeatable) this.#lastJob = job;
    if (this.#worker && !this.supervisor.mayReuse(this.#worker)) this.#worker.kill();
    if (!this.#worker?.isAlive) {
      this.#worker = new WorkerProcess(this.spec, job.caller, (...all) => this.#hear(...all));
    }
    const attempt = (this.#current = new Attempt(job, this.#worker));
    void this.#worker
      .call({
        call: job.call,
        args: job.args,
        env: job.caller.env,
        session: job.sessionIn(this.spec),
      })
      .then((outcome) => this.#end(attempt, outcome));
  }

  #end(attempt: Attempt, outcome: Outcome): void {
    attempt.end("result" in outcome);
    if (attempt === this.#current) this.#current = undefined;
    // Time spent at work is not idle time.
    if (!attempt.job.caller.background) this.lastUsed = Date.now();
    if (!attempt.job.caller.isBulk) this.#endOfBurst = Date.now() + BURST_GAP;
    if (attempt.lintStart) this.owner.noteTime(attempt.job, Date.now() - attempt.lintStart);
    this.#settle(attempt, outcome);
    if (attempt === this.#aside) this.#rejoin(attempt.worker);
    const wantsNewWorker = this.supervisor.noteEnd(attempt, outcome);
    this.#advance();
    if (attempt.wasRecalled) this.#recalled = attempt.job;
    this.#warmUpSoon();
    if (wantsNewWorker) this.#replaceEarly("load");
    if (!this.isBusy) this.owner.onIdle();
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
      // The text itself has used that worker up, which a guess is not worth doing again.
      if (job.caller.background && "cause" in outcome && outcome.cause?.path === job.args.file)
        return job.reject(cancelled());
      job.setbacks.stale++;
      if (mayRepeat(job.setbacks)) return this.#jobs.putBack(job);
      const message = `The setup of ${this.spec.title} changes each time it loads.`;
      return job.reject(new Failure("tool", message));
    } else if ("error" in outcome) {
      worker.isRetired = outcome.retire;
      failure = Failure.from(outcome.error);
    } else {
      const wasKilled = /^SIG(KILL|TERM|INT|HUP)$/.test(outcome.died);
      if (wasKilled) job.setbacks.killed++;
      if (wasKilled && mayRepeat(job.setbacks)) return this.#jobs.putBack(job);
      failure = explainDeath(this.spec, outcome);
    }
    if (!worker.isAlive && failure.kind === "tool") this.#backoff.crashed(job, failure, worker);
    job.reject(failure);
  }

  /** The editors' worker stays warm, and the job goes to one that has served nobody else. */
  #handOver(job: Job, worker: WorkerProcess, spec: EditorSpec): void {
    const once = { ...spec, purpose: "once", session: job.caller.session } as const;
    if (!job.caller.background) return this.owner.route(once, job);
    // A fix ahead of need would cost a process for each edit, so only the loading is done ahead.
    if (!worker.hasUntrackedInput) this.owner.route(once, backgroundJobLike(job, "warmUp"));
    job.reject(cancelled());
  }

  /** The job that gave way has ended. Of the two workers, one that has loaded stays. */
  #rejoin(worker: WorkerProcess): void {
    this.#aside = undefined;
    if (!worker.isAlive || worker.isRetired || this.#worker?.isWarm) return worker.kill();
    this.#worker?.kill({ replaced: true });
    this.#worker = worker;
  }

  #hear(event: WorkerEvent, worker: WorkerProcess): void {
    if (event.event === "env") {
      this.needs.noteRead(event.name);
    } else if (event.event === "changed") {
      this.owner.onChanged();
    } else if (event.event === "reloaded") {
      if (this.supervisor.noteStale(event.cause)) this.#loadEarly();
    } else if (event.event === "stale") {
      if (this.isBusy) return;
      if (this.supervisor.noteStale(event.cause)) this.#replaceEarly();
      else worker.kill();
    } else {
      [this.#current, this.#aside].find((each) => each?.worker === worker)?.hear(event);
      this.#supervise();
    }
  }

  #replaceEarly(load?: "load"): void {
    if (this.isBusy || !this.#lastJob) return;
    this.#worker?.kill();
    this.#loadEarly(load);
  }

  /** Repeats the last job, or only loads for it, so that the next one finds a warm worker. */
  #loadEarly(load = this.supervisor.isCaught ? ("load" as const) : undefined): void {
    const [spec, job] = [ifForEditors(this.spec), this.#lastJob];
    if (this.isBusy || !job || !spec || spec.session !== undefined || isOutdated(spec)) return;
    this.add(backgroundJobLike(job, spec.purpose === "once" ? "warmUp" : (load ?? job.call)));
  }

  /** Nothing can be answered during a load, so it waits until the editor has had its answers. */
  #warmUpSoon(): void {
    clearTimeout(this.#warmUpTimer);
    const job = this.#recalled;
    if (!job) return;
    this.#warmUpTimer = setTimeout(() => {
      this.#recalled = undefined;
      if (this.#worker?.isAlive) this.add(backgroundJobLike(job, "warmUp"));
    }, TIME_TO_WARM_UP);
  }

  #supervise(): void {
    const [current, aside] = [this.#current, this.#aside];
    // A worker that has loaded since makes the one with an unwanted job needless.
    if (aside && !aside.job.isWanted && this.#worker?.isWarm) aside.worker.kill(DROPPED);
    else aside?.supervise({ isAwaited: true });
    if (!current) return;

    const { wanted } = this.#jobs;
    const { job } = current;
    const isOutranked = (this.#jobs.first?.rank ?? Infinity) < job.rank;
    // Only these workers can be sure to hear it.
    if (job.caller.isBulk && ifForEditors(this.spec) && (isOutranked || !job.isWanted))
      current.pause();
    const isInTheWay = wanted.some(({ args }) => args.text !== job.args.text);
    const canGiveWay = isInTheWay && (!aside || !job.isWanted);
    const giveWay = canGiveWay ? (): void => this.#giveWay(current) : undefined;
    current.supervise({ isAwaited: wanted.length > 0, giveWay });
  }

  /** One job at most stands aside: the older, which is the nearer to its end if it is only slow. */
  #giveWay(attempt: Attempt): void {
    if (this.#aside) return attempt.worker.kill(DROPPED);
    [this.#aside, this.#current, this.#worker] = [attempt, undefined, undefined];
    this.#advance();
  }
}
