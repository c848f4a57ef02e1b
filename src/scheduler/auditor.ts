// While the user is idle, this compares the problems that are shown with a new worker's. Only a
// setup with undeclared code or an untracked input needs that.
import type { LintResult, Problem } from "../protocol/public";
import { Budget } from "./audit-budget";
import type { Job } from "./job";
import type { Supervisor } from "./supervisor";

/** An audit starts only after this long without a request. */
const IDLE_TIME = 2000;
/** An editor shows about this many buffers. */
const ANSWERS_KEPT = 4;

export interface Answer {
  /** This job, which has not run, would lint the same text again. */
  job: Job;
  result: LintResult;
}

/** Compares rules and places, not wording: TypeScript's differs with the files linted before. */
export function firstDifference(a: LintResult, b: LintResult): string | undefined {
  const places = ({ problems }: LintResult, rule: Problem["ruleId"]): string =>
    problems
      .filter(({ ruleId }) => ruleId === rule)
      .map(({ line, column, severity }) => `${line}:${column}:${severity}`)
      .sort()
      .join();
  const rules = new Set([...a.problems, ...b.problems].map(({ ruleId }) => ruleId));
  const rule = [...rules].find((each) => places(a, each) !== places(b, each));
  return rule === null ? "the parser" : rule;
}

export class Auditor {
  readonly #budget = new Budget(Date.now());
  /** These answers have not been audited yet. The latest comes last. */
  readonly #unaudited = new Map<Supervisor, Answer[]>();
  #lastWork = Date.now();
  #timer?: NodeJS.Timeout;
  #isAuditing = false;

  /** Any request puts the next audit off. */
  noteWork(): void {
    this.#lastWork = Date.now();
    this.#schedule(IDLE_TIME);
  }

  noteAnswer(supervisor: Supervisor, answer: Answer): void {
    const others = this.#unaudited.get(supervisor) ?? [];
    const kept = others.filter(({ job }) => job.args.file !== answer.job.args.file);
    this.#unaudited.set(supervisor, [...kept, answer].slice(-ANSWERS_KEPT));
  }

  forget(supervisor: Supervisor): void {
    this.#unaudited.delete(supervisor);
  }

  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#auditNext(), delay).unref();
  }

  async #auditNext(): Promise<void> {
    const pending = [...this.#unaudited].filter(([, answers]) => answers.length > 0);
    if (this.#isAuditing || pending.length === 0) return;
    const [supervisor, answers] = pending.find(([each]) => !each.queue.isBusy) ?? [];
    if (!supervisor) return this.#schedule(IDLE_TIME);
    const now = Date.now();
    const wait = Math.max(
      this.#lastWork + IDLE_TIME - now,
      this.#budget.waitFor(supervisor.loadCost, now),
    );
    if (wait > 0) return this.#schedule(Math.ceil(wait));

    this.#isAuditing = true;
    this.#budget.spend(await supervisor.audit(answers?.pop() as Answer), Date.now());
    this.#isAuditing = false;
    this.#schedule(0);
  }
}
