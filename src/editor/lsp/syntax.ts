// Syntax errors that only the formatter finds, as in JSON. A save or a format finds one, and from
// then on each lint of that file asks again, until it is mended.
import { Failure } from "../../failure";
import type { LintResult, Problem } from "../../protocol/public";
import { syntaxProblem } from "../../text/format-problems";
import type { Document } from "./document";
import type { Tools } from "./tools";

const hasPlace = (error: unknown): error is Failure =>
  error instanceof Failure && error.place?.line !== undefined;

export class SyntaxErrors {
  readonly #uris = new Set<string>();

  constructor(
    private readonly tools: Tools,
    private readonly onFound: () => void,
  ) {}

  noteFailure({ uri }: Document, error: unknown): void {
    if (!hasPlace(error) || this.#uris.has(uri)) return;
    this.#uris.add(uri);
    this.onFound();
  }

  /** A linter that takes the file finds such errors by itself. */
  async checkSaved(document: Document): Promise<void> {
    const { signal } = document.outdated;
    try {
      const { skipped } = await this.tools.ask("lint", document, signal);
      if (skipped !== undefined) await this.tools.ask("format", document, signal);
    } catch (error) {
      this.noteFailure(document, error);
    }
  }

  async besides(linted: LintResult, document: Document, signal: AbortSignal): Promise<Problem[]> {
    if (!this.#uris.has(document.uri)) return [];
    try {
      await this.tools.ask("format", document, signal);
      this.#uris.delete(document.uri);
    } catch (error) {
      if (!hasPlace(error)) return [];
      const isShown = ({ severity, line }: Problem): boolean =>
        severity === 2 && line === error.place?.line;
      if (!linted.problems.some(isShown)) return [syntaxProblem(error)];
    }
    return [];
  }
}
