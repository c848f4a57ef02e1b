// What an editor can show while some linters or rules have yet to answer. Their last problems stay
// meanwhile, each on its text, so that nothing flickers.
import type { EarlyResult, LintResult } from "../protocol/public";
import type { FileText } from "../protocol/worker";
import { movedProblems } from "../text/moved-problems";

/** Linters that answer within this many milliseconds of each other are shown together. */
const GATHERING_TIME = 15;
const FILES_KEPT = 20;
/** Comparing larger texts would hold up the complete answer. */
const LONGEST_TEXT = 256 * 1024;

/** Each linter's latest problems in a file, by the tool's id. */
type Latest = Map<string, { text: string; result: LintResult }>;

/** The file that was linted last comes last. */
const byFile = new Map<string, Latest>();

export class PartialResults {
  readonly #latest: Latest;
  #timer?: NodeJS.Timeout;
  #isStopped: boolean;

  constructor(
    private readonly source: FileText,
    private readonly onResults: (results: LintResult[]) => void,
  ) {
    const { file, text } = source;
    this.#isStopped = text.length > LONGEST_TEXT;
    this.#latest = byFile.get(file) ?? new Map<string, never>();
    byFile.delete(file);
    if (!this.#isStopped) byFile.set(file, this.#latest);
    for (const old of [...byFile.keys()].slice(0, -FILES_KEPT)) byFile.delete(old);
  }

  addEarly(tool: string, { problems, rules, pending }: EarlyResult): void {
    if (this.#isStopped) return;
    const last = this.#resultOf(tool);
    const kept = last.problems.filter(({ ruleId, fatal }) => pending.includes(ruleId) && !fatal);
    const result = { problems: [...problems, ...kept], rules: { ...last.rules, ...rules } };
    this.#latest.set(tool, { text: this.source.text, result });
    this.#send();
  }

  /** Without a result, the linter has no part in the file. */
  add(tool: string, result: LintResult | undefined): void {
    if (this.#isStopped) return;
    if (!result) return void this.#latest.delete(tool);
    this.#latest.set(tool, { text: this.source.text, result });
    this.#timer ??= setTimeout(() => this.#send(), GATHERING_TIME);
  }

  /** Nothing may follow the complete answer. */
  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
  }

  #send(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.onResults([...this.#latest.keys()].map((tool) => this.#resultOf(tool)));
  }

  #resultOf(tool: string): LintResult {
    const { file, text } = this.source;
    const latest = this.#latest.get(tool);
    const problems = latest ? movedProblems(file, latest.result.problems, latest.text, text) : [];
    return { problems, rules: latest?.result.rules ?? {} };
  }
}
