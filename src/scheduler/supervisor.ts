// Each queue has a supervisor. It has answers audited and records why workers are replaced. If a
// rule turns out to keep state between files, it gives each request a new worker.
import { setPriority } from "node:os";
import { type Failure, cancelled } from "../failure";
import { log } from "../log";
import type { LintResult } from "../protocol/public";
import type { Cause } from "../protocol/worker";
import type { Attempt } from "./attempt";
import { type Answer, firstDifference } from "./auditor";
import { type Job, isPreliminary } from "./job";
import { LOAD_TIMEOUT_FACTOR } from "./policy";
import type { Pool } from "./pool";
import type { Replacement } from "./replacements";
import { settings, timeoutOf, timerDelay } from "./settings";
import { type Outcome, WorkerProcess } from "./worker-process";
import type { WorkerQueue } from "./worker-queue";

const LOWEST_PRIORITY = 19;
/** A path that changes this soon after each answer is being written by a command of the setup. */
const LOOP_TIME = 1000;
const MAX_LOOPS = 3;

function lowerPriority(pid: number): void {
  try {
    // Without a process, the id 0 would mean the daemon itself.
    if (pid) setPriority(pid, LOWEST_PRIORITY);
  } catch {
    // It has ended already.
  }
}

export class Supervisor {
  /** A new worker needs this much processor time for its first answer, in milliseconds. */
  loadCost = 0;
  /** This worker has failed an audit. It is kept, though dead, to tell when its setup is edited. */
  #statefulWorker?: WorkerProcess;
  #control?: WorkerProcess;
  #replacement?: Replacement;
  #lastEnd = 0;
  #loops = 0;

  constructor(
    readonly queue: WorkerQueue,
    private readonly pool: Pool,
  ) {}

  /** While this is so, each worker serves one request. */
  get isStateful(): boolean {
    if (this.#statefulWorker?.hasSetupChanged()) this.#statefulWorker = undefined;
    return this.#statefulWorker !== undefined;
  }

  /** A prefetch is wasted on a worker that serves only one request. */
  refusalOf({ call, caller }: Job): Failure | undefined {
    return this.isStateful && caller.background && call !== "load" ? cancelled() : undefined;
  }

  mayReuse(worker: WorkerProcess): boolean {
    const hasDeadHook = worker.impurities.some(({ kind }) => kind === "hook");
    const isSpent = this.isStateful && (worker.calls > 0 || worker.hasUntrackedInput);
    return !worker.isRetired && !hasDeadHook && !isSpent;
  }

  /** Gives whether the next worker should be loaded now. */
  noteEnd({ job, worker, started }: Attempt, outcome: Outcome): boolean {
    const { call, args, caller } = job;
    if (!caller.background) this.pool.auditor.noteWork();
    if ("stale" in outcome) {
      if (outcome.cause) this.noteStale(outcome.cause);
      else this.pool.onChanged();
      return caller.background === true && outcome.cause?.path === args.file;
    }
    this.#lastEnd = Date.now();
    if (!("result" in outcome)) return false;
    if (this.#replacement) this.#replacement.cost ??= Date.now() - started;
    if (worker.calls === 1) this.loadCost = worker.usage.processorTime;

    const result = outcome.result as LintResult;
    const isShown = call === "lint" && job.isWanted && !caller.isHidden?.() && !caller.isBulk;
    // A worker's first answer needs no audit, since that worker was new.
    const isImpure = worker.impurities.length > 0 && worker.calls > 1;
    if (isShown && isImpure && settings.audits && !result.skipped) {
      this.pool.auditor.noteAnswer(this, { job: job.inBackground("lint"), result });
    }
    if (worker.hasUntrackedInput || caller.isBulk || caller.session !== undefined) return false;
    // A linter's worker for the editors stays warm however often it is used, unless it keeps state.
    const { lints, purpose } = this.queue.spec;
    const isForSaves = purpose === "once" || (purpose === "editor" && !lints);
    if (isForSaves) return worker.usage.isUsedUp === true && !/^(load|warmUp)$/.test(call);
    return purpose === "editor" && this.isStateful && !isPreliminary(call);
  }

  /** Gives whether the cause is worth a new lint that nobody has asked for. */
  noteStale(cause: Cause): boolean {
    const isLoop =
      cause.path === this.#replacement?.cause.path && Date.now() - this.#lastEnd < LOOP_TIME;
    this.#loops = isLoop ? this.#loops + 1 : 0;
    const { spec } = this.queue;
    this.#replacement = this.pool.replacements.add(spec.title, spec.cwd, cause);
    const action = cause.canReload ? "Reloading the setup of" : "Replacing";
    log(
      `${action} the ${spec.tool} worker in ${spec.cwd}: ${cause.path ?? cause.rule ?? cause.reason}`,
    );
    const lintsAgain = cause.isNews === true && this.#loops < MAX_LOOPS;
    if (lintsAgain) this.pool.onChanged();
    return lintsAgain;
  }

  /** Compares the warm worker's answer with a new one's, and gives the processor time used. */
  async audit({ job, result: shown }: Answer): Promise<number> {
    const source = job.args;
    const env = { ...job.caller.env, KEG_CACHE: "0" };
    let hasChanged = false;
    const control = (this.#control = new WorkerProcess(this.queue.spec, job, ({ event }) => {
      hasChanged ||= /^(changed|reloaded|stale)$/.test(event);
    }));
    const started = Date.now();
    const timeLimit = timerDelay(LOAD_TIMEOUT_FACTOR * timeoutOf(env));
    const timer = setTimeout(() => control.kill(), timeLimit);
    log(`Auditing ${source.file} with worker ${control.pid}`);
    lowerPriority(control.pid);
    const ask = async (call: "lint" | "load"): Promise<LintResult | null | undefined> => {
      const outcome = control.isAlive && (await control.call({ call, args: source, env }));
      return outcome && "result" in outcome ? (outcome.result as LintResult | null) : undefined;
    };

    const fresh = await ask("lint");
    const warm = fresh && (await this.#lintWarm(job));
    // Any request checks the inputs. If they have changed, the two may differ and both be right.
    const isComparable = warm && (await ask("load")) === null && !hasChanged;
    clearTimeout(timer);
    control.kill();
    log(`Audit with worker ${control.pid} took ${Math.round(control.usage.processorTime)} ms`);
    const rule = isComparable && firstDifference(warm, fresh);
    if (rule) this.#noteStateful(rule);
    else if (isComparable && firstDifference(shown, fresh)) this.pool.onChanged();
    return control.usage.processorTime || Date.now() - started;
  }

  #lintWarm(job: Job): Promise<LintResult | undefined> {
    this.queue.add(job);
    return (job.answer as Promise<LintResult>).catch(() => undefined);
  }

  #noteStateful(rule: string): void {
    this.#statefulWorker = this.queue.workers[0];
    this.noteStale({ rule });
    this.pool.auditor.forget(this);
    this.pool.onChanged(`${rule} gave a stale answer. Each lint here now gets a new worker.`);
  }

  end(): void {
    this.#control?.kill();
    this.pool.auditor.forget(this);
  }
}
