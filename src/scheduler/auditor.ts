// While the user is idle, compares the problems on show with a new worker's. Only a setup with
// undeclared code or an untracked input needs that.
import type { LintResult, Problem } from "../protocol/public";
import type { FileText } from "../protocol/worker";
import { Budget } from "./audit-budget";

/** How long nobody must have asked for anything. */
const IDLE_TIME = 2000;
/** About as many as an editor has on show. */
const ANSWERS_KEPT = 4;

export interface Answer {
  source: FileText;
  result: LintResult;
}

/** One setup, and the warm worker that serves it. */
export interface Auditee {
  /** Processor time, in milliseconds, that a new worker needs for its first answer. */
  readonly loadCost: number;
  readonly isAuditable: boolean;
  /** Gives the processor time that it has used. */
  audit(answer: Answer): Promise<number>;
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
  /** What has been answered since it was last audited, the latest last. */
  readonly #unaudited = new Map<Auditee, Answer[]>();
  #lastWork = Date.now();
  #timer?: NodeJS.Timeout;
  #isAuditing = false;

  /** Any request puts the next audit off. */
  noteWork(): void {
    this.#lastWork = Date.now();
    this.#schedule(IDLE_TIME);
  }

  noteAnswer(auditee: Auditee, answer: Answer): void {
    const others = this.#unaudited.get(auditee) ?? [];
    const kept = others.filter(({ source }) => source.file !== answer.source.file);
    this.#unaudited.set(auditee, [...kept, answer].slice(-ANSWERS_KEPT));
  }

  forget(auditee: Auditee): void {
    this.#unaudited.delete(auditee);
  }

  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => void this.#auditNext(), delay).unref();
  }

  async #auditNext(): Promise<void> {
    const pending = [...this.#unaudited].filter(([, answers]) => answers.length > 0);
    if (this.#isAuditing || pending.length === 0) return;
    const [auditee, answers] = pending.find(([each]) => each.isAuditable) ?? [];
    if (!auditee) return this.#schedule(IDLE_TIME);
    const now = Date.now();
    const wait = Math.max(
      this.#lastWork + IDLE_TIME - now,
      this.#budget.waitFor(auditee.loadCost, now),
    );
    if (wait > 0) return this.#schedule(Math.ceil(wait));

    this.#isAuditing = true;
    this.#budget.spend(await auditee.audit(answers?.pop() as Answer), Date.now());
    this.#isAuditing = false;
    this.#schedule(0);
  }
}
