// A lane's part in freshness: it offers its answers to the audit, notes why its workers go, and
// keeps a setup that was caught from making the same mistake again.
import { setPriority } from "node:os";
import { type Failure, cancelled } from "../failure";
import type { Auditee, Auditor, Control } from "../freshness/audit/auditor";
import type { Replacement, Replacements } from "../freshness/replacements";
import { log } from "../log";
import type { LintResult } from "../protocol/public";
import type { Cause, Doubt, FileText, WorkerSpec } from "../protocol/worker";
import { type Attempt, toolName } from "./attempt";
import { type Caller, Job } from "./job";
import { LOAD_TIMEOUT_FACTOR } from "./policy";
import { settings, timeoutOf, timerDelay } from "./settings";
import { type Outcome, WorkerProcess } from "./worker-process";

const LOWEST_PRIORITY = 19;
/** A path that changes this soon after each answer is being written by a command of the setup. */
const ECHO_TIME = 1000;
const MAX_ECHOES = 3;

export interface Overseer {
  readonly auditor: Auditor;
  readonly replacements: Replacements;
  /** Editors lint again, and show the notice. */
  onChanged(notice?: string): void;
}

interface Overseen {
  readonly spec: WorkerSpec;
  readonly workers: WorkerProcess[];
  readonly isBusy: boolean;
  add(job: Job): void;
}

export class Oversight implements Auditee {
  loadCost = 0;
  /** The worker that was caught. It is kept, though dead, to tell when its setup is edited. */
  #culprit?: WorkerProcess;
  #caughtRule?: string;
  #caller?: Caller;
  #control?: WorkerProcess;
  #replacement?: Replacement;
  #lastEnd = 0;
  #echoes = 0;

  constructor(
    private readonly lane: Overseen,
    private readonly overseer: Overseer,
  ) {}

  /** While this is so, each worker serves one request. */
  get isCaught(): boolean {
    if (this.#culprit?.hasSetupChanged()) this.#culprit = undefined;
    return this.#culprit !== undefined;
  }

  get caught(): string | undefined {
    return this.isCaught ? this.#caughtRule : undefined;
  }

  get doubts(): Doubt[] {
    return this.lane.workers.flatMap(({ doubts }) => doubts);
  }

  get isAuditable(): boolean {
    return !this.isCaught && !this.lane.isBusy && this.lane.workers.length > 0;
  }

  /** Work ahead of need is lost on a worker that serves one request. */
  refusalOf({ call, caller }: Job): Failure | undefined {
    return this.isCaught && caller.background && call !== "load" ? cancelled() : undefined;
  }

  mayReuse(worker: WorkerProcess): boolean {
    return !worker.isRetired && !(this.isCaught && (worker.calls > 0 || worker.doubts.length > 0));
  }

  /** Gives whether the next worker should be loaded now. */
  noteEnd({ job, worker, started }: Attempt, outcome: Outcome): boolean {
    const { call, args, caller } = job;
    if (!caller.background) this.overseer.auditor.noteWork();
    if ("stale" in outcome) {
      if (outcome.cause) this.noteStale(outcome.cause, worker);
      else this.overseer.onChanged();
      return caller.background === true && outcome.cause?.path === args.file;
    }
    this.#lastEnd = Date.now();
    if (!("result" in outcome)) return false;
    if (this.#replacement) this.#replacement.cost ??= Date.now() - started;
    if (worker.calls === 1) this.loadCost = worker.usage.processorTime;

    const isShown = call === "lint" && job.isWanted && !caller.isHidden?.() && !caller.isBulk;
    // A worker's first answer is a new worker's already.
    if (isShown && settings.audits && worker.calls > 1 && !(outcome.result as LintResult).skipped) {
      this.#caller = { node: caller.node, env: caller.env, signal: new AbortController().signal };
      this.overseer.auditor.noteAnswer(this, args as FileText);
    }
    // Loading ahead would run the setup's commands too early, and unasked.
    return (
      this.isCaught &&
      call !== "load" &&
      worker.doubts.length === 0 &&
      this.lane.spec.purpose === "editor" &&
      !caller.isBulk
    );
  }

  noteSuspicion(): void {
    this.overseer.auditor.noteSuspicion(this);
  }

  /** Gives whether the cause is worth a new lint that nobody has asked for. */
  noteStale(cause: Cause, worker: WorkerProcess | undefined): boolean {
    const isEcho =
      cause.path === this.#replacement?.cause.path && Date.now() - this.#lastEnd < ECHO_TIME;
    this.#echoes = isEcho ? this.#echoes + 1 : 0;
    const { spec } = this.lane;
    this.#replacement = this.overseer.replacements.add(toolName(spec), spec.cwd, cause);
    log(
      `Replacing the ${spec.tool} worker in ${spec.cwd}: ${cause.path ?? cause.rule ?? cause.reason}`,
    );
    const isNews = cause.isNews === true && this.#echoes < MAX_ECHOES;
    if (isNews) this.overseer.onChanged();
    if (cause.isCaught) [this.#culprit, this.#caughtRule] = [worker, cause.rule];
    const notice = `${cause.rule} gave a stale answer. Each lint here now gets a new worker.`;
    if (cause.isCaught && spec.purpose === "editor") this.overseer.onChanged(notice);
    return isNews;
  }

  onCaught(rule: string): void {
    this.noteStale({ rule, isCaught: true }, this.lane.workers[0]);
  }

  lint(source: FileText): Promise<LintResult | undefined> {
    if (!this.#caller) return Promise.resolve(undefined);
    const job = new Job("lint", source, { ...this.#caller, background: true });
    this.lane.add(job);
    return (job.answer as Promise<LintResult>).catch(() => undefined);
  }

  startControl(source: FileText): Control {
    const { node = process.execPath, env = {} } = this.#caller ?? {};
    const request = { call: "lint", args: source, env: { ...env, KEG_CACHE: "0" } } as const;
    const worker = (this.#control = new WorkerProcess(this.lane.spec, { node, env }, () => {}));
    const started = Date.now();
    const timer = setTimeout(() => worker.kill(), timerDelay(LOAD_TIMEOUT_FACTOR * timeoutOf(env)));
    log(`Auditing ${source.file} with worker ${worker.pid}`);
    try {
      // Without a process, the id 0 would mean the daemon itself.
      if (worker.pid) setPriority(worker.pid, LOWEST_PRIORITY);
    } catch {
      // It has ended already.
    }
    return {
      async lint() {
        const outcome = worker.isAlive && (await worker.call(request));
        return outcome && "result" in outcome ? (outcome.result as LintResult) : undefined;
      },
      end() {
        clearTimeout(timer);
        worker.kill();
        log(`Audit with worker ${worker.pid} took ${Math.round(worker.usage.processorTime)} ms`);
        return worker.usage.processorTime || Date.now() - started;
      },
    };
  }

  end(): void {
    this.#control?.kill();
    this.overseer.auditor.forget(this);
  }
}
