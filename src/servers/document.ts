// Converts between a text and what a language server says of it.
import { pathToFileURL } from "node:url";
import type { CodeAction, Diagnostic, Position, Range, TextEdit } from "vscode-languageserver";
import { Failure } from "../failure";
import type { Fix, LintResult, Problem } from "../protocol/public";
import { lineBreakOf } from "../text/coordinates";
import { BOM } from "../text/fixes";
import { Positions } from "../text/positions";

/** Servers disagree on whether these end a line. */
const DOUBTFUL_BREAK = /\r(?!\n)|[\u2028\u2029]/;
const SEVERITIES = { 1: 2, 2: 1, 3: 0, 4: 0 } as const;

export class ServerDocument {
  readonly uri: string;
  readonly #lineStarts: number[];
  readonly #bom: number;
  #positions?: Positions;

  constructor(
    readonly title: string,
    readonly file: string,
    readonly text: string,
  ) {
    this.uri = pathToFileURL(file).href;
    this.#lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
    this.#bom = Number(text.startsWith(BOM));
  }

  get canPlaceEdits(): boolean {
    return !DOUBTFUL_BREAK.test(this.text);
  }

  get whole(): Range {
    // A server may count more lines than there are line feeds.
    return { start: { line: 0, character: 0 }, end: { line: this.text.length + 1, character: 0 } };
  }

  /** These offsets count the BOM, as a server's positions do. */
  range([start, end]: [number, number]): Range {
    const position = (offset: number): Position => {
      const line = this.#lineStarts.findLastIndex((each) => each <= offset);
      return { line, character: offset - (this.#lineStarts[line] ?? 0) };
    };
    return { start: position(start), end: position(end) };
  }

  editsOf(action: CodeAction | undefined): TextEdit[] {
    // The action is about this document, however the server spells its URI.
    return Object.values(action?.edit?.changes ?? {}).flat();
  }

  /** Throws where an edit might land in the wrong place. A pass of fixes skips one that touches the last. */
  apply(edits: TextEdit[], ifTouching?: "skip"): string {
    const doubtful = edits.length > 0 ? DOUBTFUL_BREAK.exec(this.text) : null;
    if (doubtful) {
      const { line } = this.range([doubtful.index, doubtful.index]).start;
      const cause = `Line ${line + 1} has a lone CR, U+2028 or U+2029`;
      throw new Failure("request", `${cause}, so ${this.title}'s edits cannot be placed.`);
    }
    let [output, done] = ["", 0];
    for (const [index, { start, end, newText }] of this.#inOrder(edits).entries()) {
      if (ifTouching && index > 0 && start <= done) continue;
      if (start < done) throw new Failure("tool", `${this.title} gave edits that overlap.`);
      output += this.text.slice(done, start) + newText;
      done = end;
    }
    return output + this.text.slice(done);
  }

  /** Joins an action's edits into one. A server ends new lines in a line feed, whatever the file has. */
  fixOf(action: CodeAction | undefined): Fix | undefined {
    const edits = this.#inOrder(this.editsOf(action));
    if (!edits[0] || !this.canPlaceEdits) return undefined;
    const from = edits[0].start;
    let [text, done] = ["", from];
    for (const { start, end, newText } of edits) {
      text += this.text.slice(done, start) + newText.replace(/\r?\n/g, lineBreakOf(this.text));
      done = end;
    }
    // What is inserted at the top belongs after the BOM.
    const place = (offset: number): number => (done === 0 ? 0 : offset - this.#bom);
    return { range: [place(from), place(done)], text };
  }

  problemOf({ range, severity = 1, code, message }: Diagnostic): Problem {
    const text = typeof message === "string" ? message : message.value;
    return {
      ruleId: code ? String(code) : null,
      severity: SEVERITIES[severity],
      message: text,
      ...this.placeOf([this.#offset(range.start), this.#offset(range.end)]),
      source: this.title,
    };
  }

  placeOf(range: [number, number]): Pick<Problem, "line" | "column" | "endLine" | "endColumn"> {
    const positions = (this.#positions ??= new Positions(this.file, this.text));
    const [start, end] = range.map((offset) => positions.placeOf(Math.max(offset - this.#bom, 0)));
    return { ...start, endLine: end?.line, endColumn: end?.column };
  }

  #offset({ line, character }: Position): number {
    const start = this.#lineStarts[line] ?? this.text.length;
    return Math.min(start + character, this.#lineStarts[line + 1] ?? this.text.length);
  }

  #inOrder(edits: TextEdit[]): { start: number; end: number; newText: string }[] {
    return edits
      .map(({ range, newText }) => ({
        start: this.#offset(range.start),
        end: this.#offset(range.end),
        newText,
      }))
      .sort((a, b) => a.start - b.start || a.end - b.end);
  }
}

export function docsOf(diagnostics: Diagnostic[]): LintResult["rules"] {
  return Object.fromEntries(
    diagnostics.flatMap(({ code, codeDescription }) =>
      code && codeDescription ? [[String(code), { url: codeDescription.href }]] : [],
    ),
  );
}
