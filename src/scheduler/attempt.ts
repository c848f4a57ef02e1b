// An attempt is one job running on one worker. It keeps the times that the policy needs.
import { Failure } from "../failure";
import type { WorkerSpec } from "../protocol/worker";
import type { Job } from "./job";
import { type RunningJob, decide, isLastAttempt, timeLimitOf } from "./policy";
import { timeoutOf, timerDelay } from "./settings";
import type { Death, WorkerEvent, WorkerProcess } from "./worker-process";

/** How often a job that keeps others waiting has its setup checked. */
const CHECK_INTERVAL = 1000;
/** This is enough for a worker that is only waiting to get to its `exit` handlers. */
const TIME_FOR_HUNG = 500;

export function explainDeath(spec: WorkerSpec, { died, output, neverRan }: Death): Failure {
  if (neverRan) return new Failure("tool", `${spec.title} could not start: ${died}.`);
  const reason = /heap out of memory|heap limit/.test(output)
    ? "ran out of memory"
    : `ended with ${died} before it answered`;
  return new Failure("tool", `${spec.title} ${reason}.`, output.trim() || undefined);
}

export class Attempt {
  readonly started = Date.now();
  wasFromStore = false;
  /** This is when the last text began to be linted or formatted, after any loading. */
  lintStart?: number;
  #since = Date.now();
  #lastProgress = Date.now();
  #loading: RunningJob["loading"];
  #pauseAsked?: number;
  #timer?: NodeJS.Timeout;

  constructor(
    readonly job: Job,
    readonly worker: WorkerProcess,
  ) {
    this.#loading = worker.slowest === undefined ? "setup" : undefined;
  }

  onEvent(event: WorkerEvent): void {
    if (event.event === "pass") this.job.caller.onPass?.(event.text);
    if (event.event === "inputs") this.job.caller.onInputs?.(event.inputs);
    if (event.event === "recalled") this.wasFromStore = true;
    if (event.event === "progress") {
      this.#lastProgress = Date.now();
      this.job.caller.onProgress?.(event.progress);
    }
    if (event.event !== "loading") return;
    // The time allowed for a file starts once the setup has loaded.
    if (!event.loading) this.#since = this.lintStart = Date.now();
    this.#lastProgress = Date.now();
    this.#loading = event.loading ? "program" : undefined;
  }

  pause(): void {
    if (this.#pauseAsked === undefined) this.worker.pause();
    this.#pauseAsked ??= Date.now();
  }

  end(hasAnswered: boolean): void {
    clearTimeout(this.#timer);
    const { worker } = this;
    if (hasAnswered)
      worker.slowest = Math.max(worker.slowest ?? 0, Date.now() - this.#lastProgress);
  }

  /** Applies the policy, now or later. `giveWay` is given if another text waits behind the job. */
  supervise(isAwaited: boolean, giveWay?: () => void): void {
    clearTimeout(this.#timer);
    const { job, worker } = this;
    const current: RunningJob = {
      elapsed: Date.now() - this.#since,
      silence: Date.now() - this.#lastProgress,
      timeout: timeoutOf(job.caller.env),
      slowest: worker.slowest,
      loading: this.#loading,
      isUnbounded: job.caller.unbounded ?? false,
      isWanted: job.isWanted,
      sincePauseAsked: this.#pauseAsked && Date.now() - this.#pauseAsked,
      isInTheWay: giveWay !== undefined,
    };
    const decision = decide(current);
    // CTRL-C ends the tool's own command at once, too.
    if (decision.action === "stop")
      return worker.kill({ replaced: true }, job.call === "run" ? 0 : undefined);
    if (decision.action === "give way") return giveWay?.();
    if (decision.action !== "wait") {
      const seconds = timeLimitOf(current) / 1000;
      const message = `${worker.spec.title} gave no answer in ${seconds} s (KEG_TIMEOUT).`;
      return worker.kill({ error: { kind: "tool", message }, retire: true }, TIME_FOR_HUNG);
    }
    // A worker that is stuck on a rule which has since been mended would never say so itself.
    const checksSetup = isAwaited && !current.isUnbounded && !isLastAttempt(job.retries);
    this.#timer = setTimeout(
      () =>
        checksSetup && worker.hasSetupChanged()
          ? worker.kill()
          : this.supervise(isAwaited, giveWay),
      timerDelay(Math.min(decision.for, checksSetup ? CHECK_INTERVAL : Infinity)),
    );
  }
}
