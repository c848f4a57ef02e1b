// What an editor can show while some linters or rules have yet to answer. Their last problems stay
// meanwhile, each on its text, so that nothing flickers.
import type { EarlyResult, LintResult } from "../protocol/public";
import type { FileText } from "../protocol/worker";
import { movedProblems } from "../text/moved-problems";

/** What comes within this many milliseconds is shown together. */
const GATHERING_TIME = 15;
const FILES_KEPT = 20;
/** Comparing larger texts would hold up the complete answer. */
const LONGEST_TEXT = 256 * 1024;

/** Each linter's last problems in a file, by the tool's id. The latest file comes last. */
const lastResults = new Map<string, Map<string, { text: string; result: LintResult }>>();

export class PartialResults {
  readonly #last: Map<string, { text: string; result: LintResult }>;
  readonly #pending = new Map<string, EarlyResult | undefined>();
  #timer?: NodeJS.Timeout;
  #isStopped: boolean;

  constructor(
    private readonly source: FileText,
    private readonly onResults: (results: LintResult[]) => void,
  ) {
    const { file, text } = source;
    this.#isStopped = text.length > LONGEST_TEXT;
    this.#last = lastResults.get(file) ?? new Map<string, never>();
    lastResults.delete(file);
    if (!this.#isStopped) lastResults.set(file, this.#last);
    for (const old of [...lastResults.keys()].slice(0, -FILES_KEPT)) lastResults.delete(old);
  }

  begin(tool: string): void {
    this.#pending.set(tool, undefined);
  }

  add(tool: string, early: EarlyResult): void {
    this.#pending.set(tool, early);
    this.#sendSoon();
  }

  finish(tool: string, result: LintResult | undefined): void {
    this.#pending.delete(tool);
    if (!result) return void this.#last.delete(tool);
    this.#last.set(tool, { text: this.source.text, result });
    this.#sendSoon();
  }

  /** Nothing may follow the complete answer. */
  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  #sendSoon(): void {
    if (this.#isStopped || this.#timer) return;
    // An early result is made only for a lint that takes long.
    const isSlow = [...this.#pending.values()].some(Boolean);
    this.#timer = setTimeout(() => this.#send(), isSlow ? 0 : GATHERING_TIME);
  }

  #send(): void {
    this.#timer = undefined;
    const tools = new Set([...this.#last.keys(), ...this.#pending.keys()]);
    this.onResults([...tools].map((tool) => this.#resultOf(tool)));
  }

  #resultOf(tool: string): LintResult {
    const { file, text } = this.source;
    const { text: before = text, result = { problems: [], rules: {} } } =
      this.#last.get(tool) ?? {};
    const early = this.#pending.get(tool);
    const kept = result.problems.filter(({ ruleId }) => !early || early.pending.includes(ruleId));
    return {
      problems: [...(early?.problems ?? []), ...movedProblems(file, kept, before, text)],
      rules: { ...result.rules, ...early?.rules },
    };
  }
}
