// A queue's part in freshness: it offers its answers to the audit, notes why its workers go, and
// keeps a setup that was caught from making the same mistake again.
import { setPriority } from "node:os";
import { type Failure, cancelled } from "../failure";
import { log } from "../log";
import type { LintResult } from "../protocol/public";
import type { Cause, FileText, WorkerSpec } from "../protocol/worker";
import type { Attempt } from "./attempt";
import { type Answer, type Auditee, type Auditor, firstDifference } from "./auditor";
import { type Caller, Job, launchOf } from "./job";
import { LOAD_TIMEOUT_FACTOR } from "./policy";
import type { Replacement, Replacements } from "./replacements";
import { settings, timeoutOf, timerDelay } from "./settings";
import { type Outcome, WorkerProcess } from "./worker-process";

const LOWEST_PRIORITY = 19;
/** A path that changes this soon after each answer is being written by a command of the setup. */
const ECHO_TIME = 1000;
const MAX_ECHOES = 3;

export interface SupervisorHost {
  readonly auditor: Auditor;
  readonly replacements: Replacements;
  /** Editors lint again, and show the notice. */
  onChanged(notice?: string): void;
}

interface SupervisedQueue {
  readonly spec: WorkerSpec;
  readonly workers: WorkerProcess[];
  readonly isBusy: boolean;
  add(job: Job): void;
}

function lowerPriority(pid: number): void {
  try {
    // Without a process, the id 0 would mean the daemon itself.
    if (pid) setPriority(pid, LOWEST_PRIORITY);
  } catch {
    // It has ended already.
  }
}

export class Supervisor implements Auditee {
  loadCost = 0;
  /** The worker that was caught. It is kept, though dead, to tell when its setup is edited. */
  #culprit?: WorkerProcess;
  #caller?: Caller;
  #control?: WorkerProcess;
  #replacement?: Replacement;
  #lastEnd = 0;
  #echoes = 0;

  constructor(
    private readonly queue: SupervisedQueue,
    private readonly pool: SupervisorHost,
  ) {}

  /** While this is so, each worker serves one request. */
  get isCaught(): boolean {
    if (this.#culprit?.hasSetupChanged()) this.#culprit = undefined;
    return this.#culprit !== undefined;
  }

  get isAuditable(): boolean {
    return !this.queue.isBusy;
  }

  /** Work ahead of need is lost on a worker that serves one request. */
  refusalOf({ call, caller }: Job): Failure | undefined {
    return this.isCaught && caller.background && call !== "load" ? cancelled() : undefined;
  }

  mayReuse(worker: WorkerProcess): boolean {
    const isBlind = worker.impurities.some(({ kind }) => kind === "hook");
    const isSpent = this.isCaught && (worker.calls > 0 || worker.hasUntrackedInput);
    return !worker.isRetired && !isBlind && !isSpent;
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
    // A worker's first answer is a new worker's already.
    const isImpure = worker.impurities.length > 0 && worker.calls > 1;
    if (isShown && isImpure && settings.audits && !result.skipped) {
      this.#caller = { ...launchOf(caller), signal: new AbortController().signal };
      this.pool.auditor.noteAnswer(this, { source: args as FileText, result });
    }
    if (worker.hasUntrackedInput || caller.isBulk || caller.session !== undefined) return false;
    // A linter's worker for the editors stays warm however often it is used, unless it was caught.
    const { lints, purpose } = this.queue.spec;
    const isForSaves = purpose === "once" || (purpose === "editor" && !lints);
    if (isForSaves) return worker.usage.isUsedUp === true && !/^(load|warmUp)$/.test(call);
    return purpose === "editor" && this.isCaught && call !== "load";
  }

  /** Gives whether the cause is worth a new lint that nobody has asked for. */
  noteStale(cause: Cause): boolean {
    const isEcho =
      cause.path === this.#replacement?.cause.path && Date.now() - this.#lastEnd < ECHO_TIME;
    this.#echoes = isEcho ? this.#echoes + 1 : 0;
    const { spec } = this.queue;
    this.#replacement = this.pool.replacements.add(spec.title, spec.cwd, cause);
    const action = cause.canReload ? "Reloading the setup of" : "Replacing";
    log(
      `${action} the ${spec.tool} worker in ${spec.cwd}: ${cause.path ?? cause.rule ?? cause.reason}`,
    );
    const isNews = cause.isNews === true && this.#echoes < MAX_ECHOES;
    if (isNews) this.pool.onChanged();
    return isNews;
  }

  async audit({ source, result: shown }: Answer): Promise<number> {
    const caller = this.#caller as Caller;
    const env = { ...caller.env, KEG_CACHE: "0" };
    let hasChanged = false;
    const control = (this.#control = new WorkerProcess(this.queue.spec, caller, ({ event }) => {
      hasChanged ||= /^(changed|reloaded|stale)$/.test(event);
    }));
    const started = Date.now();
    const timer = setTimeout(
      () => control.kill(),
      timerDelay(LOAD_TIMEOUT_FACTOR * timeoutOf(env)),
    );
    log(`Auditing ${source.file} with worker ${control.pid}`);
    lowerPriority(control.pid);
    const ask = async (call: "lint" | "load"): Promise<LintResult | null | undefined> => {
      const outcome = control.isAlive && (await control.call({ call, args: source, env }));
      return outcome && "result" in outcome ? (outcome.result as LintResult | null) : undefined;
    };

    const fresh = await ask("lint");
    const warm = fresh && (await this.#lintWarm(source, caller));
    // Any request checks the inputs. If they have changed, the two may differ and both be right.
    const isComparable = warm && (await ask("load")) === null && !hasChanged;
    clearTimeout(timer);
    control.kill();
    log(`Audit with worker ${control.pid} took ${Math.round(control.usage.processorTime)} ms`);
    const rule = isComparable && firstDifference(warm, fresh);
    if (rule) this.#catch(rule);
    else if (isComparable && firstDifference(shown, fresh)) this.pool.onChanged();
    return control.usage.processorTime || Date.now() - started;
  }

  #lintWarm(source: FileText, caller: Caller): Promise<LintResult | undefined> {
    const job = new Job("lint", source, { ...caller, background: true });
    this.queue.add(job);
    return (job.answer as Promise<LintResult>).catch(() => undefined);
  }

  #catch(rule: string): void {
    this.#culprit = this.queue.workers[0];
    this.noteStale({ rule });
    this.pool.auditor.forget(this);
    this.pool.onChanged(`${rule} gave a stale answer. Each lint here now gets a new worker.`);
  }

  end(): void {
    this.#control?.kill();
    this.pool.auditor.forget(this);
  }
}
