// While the user rests, holds a warm worker's answers against a new worker's.
import { exists } from "../../project/directories";
import type { LintResult, Problem } from "../../protocol/public";
import type { Doubt, FileText } from "../../protocol/worker";
import { Budget } from "./budget";

/** How long nobody must have asked for anything, with a doubt and without. */
const REST = { withDoubt: 2000, without: 10_000 };
/** A setup that gives no cause for doubt is audited this often at most. */
const ROUTINE_INTERVAL = 5 * 60_000;
/** After this long without a request nobody is at work, and nothing more is audited. */
const END_OF_WORK = 90_000;
/** About as many as an editor has on show. */
const TEXTS_KEPT = 4;

/** A worker that is started for one audit. A lint gives nothing if it fails, or if files change. */
export interface Control {
  lint(): Promise<LintResult | undefined>;
  /** Ends it, and gives the processor time that it has used. */
  end(): number;
}

/** One setup, and the warm worker that serves it. */
export interface Auditee {
  readonly doubts: Doubt[];
  /** Processor time, in milliseconds, that a new worker needs for its first answer. */
  readonly loadCost: number;
  readonly isAuditable: boolean;
  lint(source: FileText): Promise<LintResult | undefined>;
  startControl(source: FileText): Control;
  onCaught(rule: string): void;
}

interface Account {
  /** Answered since they were last audited, the latest last. */
  texts: FileText[];
  /** Files that were on disk when they were linted. */
  files: Set<string>;
  /** Set by what calls for one audit, where a command or an addon calls for all. */
  isDue: boolean;
  lastRoutine: number;
}

/** Compares rules and places, not wording: TypeScript's differs with the files linted before. */
function firstDifference(a: LintResult, b: LintResult): string | undefined {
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
  readonly #accounts = new Map<Auditee, Account>();
  #lastWork = Date.now();
  #timer?: NodeJS.Timeout;
  #isAuditing = false;

  /** Any request is work: it puts the next audit off, and lets audits go on for a while. */
  noteWork(): void {
    this.#lastWork = Date.now();
    this.#schedule(REST.withDoubt);
  }

  noteAnswer(auditee: Auditee, source: FileText): void {
    const account = this.#accountOf(auditee);
    const others = account.texts.filter(({ file }) => file !== source.file);
    account.texts = [...others, source].slice(-TEXTS_KEPT);
    if (exists(source.file)) account.files.add(source.file);
  }

  noteSuspicion(auditee: Auditee): void {
    this.#accountOf(auditee).isDue = true;
  }

  forget(auditee: Auditee): void {
    this.#accounts.delete(auditee);
  }

  #accountOf(auditee: Auditee): Account {
    const fresh = { texts: [], files: new Set<string>(), isDue: false, lastRoutine: -Infinity };
    const account = this.#accounts.get(auditee) ?? fresh;
    this.#accounts.set(auditee, account);
    return account;
  }

  #schedule(delay: number): void {
    clearTimeout(this.#timer);
    if (Date.now() + delay > this.#lastWork + END_OF_WORK) return;
    this.#timer = setTimeout(() => void this.#auditNext(), delay).unref();
  }

  #hasDoubt({ doubts }: Auditee, account: Account): boolean {
    // A plugin may still know a file that was renamed or deleted.
    for (const file of account.files) if (!exists(file)) account.isDue = account.files.delete(file);
    return account.isDue || doubts.length > 0;
  }

  async #auditNext(): Promise<void> {
    if (this.#isAuditing) return;
    const now = Date.now();
    const [next] = [...this.#accounts]
      .filter(([auditee, { texts }]) => auditee.isAuditable && texts.length > 0)
      .map(([auditee, account]) => {
        const hasDoubt = this.#hasDoubt(auditee, account);
        const wait = Math.max(
          this.#lastWork + (hasDoubt ? REST.withDoubt : REST.without) - now,
          hasDoubt ? 0 : account.lastRoutine + ROUTINE_INTERVAL - now,
          this.#budget.waitFor(auditee.loadCost, hasDoubt, now),
          0,
        );
        return { auditee, account, hasDoubt, wait };
      })
      .sort((a, b) => a.wait - b.wait || Number(b.hasDoubt) - Number(a.hasDoubt));
    if (!next) return;
    if (next.wait > 0) return this.#schedule(Math.ceil(next.wait));

    const { auditee, account } = next;
    const source = account.texts.pop();
    account.isDue &&= account.texts.length > 0;
    account.lastRoutine = now;
    this.#isAuditing = true;
    if (source) await this.#audit(auditee, source);
    this.#isAuditing = false;
    this.#schedule(0);
  }

  async #audit(auditee: Auditee, source: FileText): Promise<void> {
    const control = auditee.startControl(source);
    const before = await control.lint();
    const warm = before && (await auditee.lint(source));
    // If the files have changed meanwhile, the two may differ and both be right.
    const after = warm && (await control.lint());
    this.#budget.spend(control.end(), Date.now());
    if (!before || !warm || !after || firstDifference(before, after)) return;
    const rule = firstDifference(warm, after);
    if (rule) auditee.onCaught(rule);
  }
}
