import type { Problem } from "../protocol/public";
import type { VimItem } from "../protocol/vim";
import { withoutBom } from "./fixes";

const NOT_JAVASCRIPT = /\.(json[c5]?|md|css|ya?ml)$/;

function lineStarts(text: string, lineBreak: RegExp): number[] {
  return [0, ...Array.from(text.matchAll(lineBreak), (match) => match.index + match[0].length)];
}

/** Converts ESLint's positions in a text to an editor's. Offsets count from after any BOM. */
export class Positions {
  readonly #text: string;
  /** JavaScript also ends a line at a lone CR, U+2028 and U+2029; an editor does not. */
  readonly #eslintLines: number[];
  readonly #editorLines: number[];
  /** The last conversion. Problems come in order, so a long line is measured only once. */
  #measured = { line: -1, offset: 0, bytes: 0 };

  constructor(file: string, text: string, editorLineBreak = /\n/g) {
    this.#text = withoutBom(text);
    const eslintLineBreak = NOT_JAVASCRIPT.test(file) ? /\r\n|[\r\n]/g : /\r\n|[\r\n\u2028\u2029]/g;
    this.#eslintLines = lineStarts(this.#text, eslintLineBreak);
    this.#editorLines = lineStarts(this.#text, editorLineBreak);
  }

  /** A problem without an end covers the character that it starts at, unless that ends the line. */
  rangeOf({ line = 1, column = 1, endLine, endColumn }: Problem): [number, number] {
    const start = this.#offsetOf(line, column);
    if (endLine && endColumn) return [start, Math.max(start, this.#offsetOf(endLine, endColumn))];
    const [character = ""] = /^./u.exec(this.#text.slice(start, start + 2)) ?? [];
    return [start, start + character.length];
  }

  /** Gives an offset as a problem's line and column. */
  placeOf(offset: number): { line: number; column: number } {
    const { line, start } = this.lineAt(offset, this.#eslintLines);
    return { line: line + 1, column: offset - start + 1 };
  }

  /** The editor's line, from 0, and the offset at which it starts. */
  lineAt(offset: number, starts = this.#editorLines): { line: number; start: number } {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low, start: starts[low] ?? 0 };
  }

  /** The line and the byte within it, both from 0. */
  bytePosition(offset: number): { line: number; byte: number } {
    const { line, start } = this.lineAt(offset);
    const known = this.#measured.line === line ? this.#measured : { offset: start, bytes: 0 };
    const between = this.#text.substring(known.offset, offset);
    const byte = known.bytes + Math.sign(offset - known.offset) * Buffer.byteLength(between);
    // Half of a surrogate pair has no length of its own to count on from.
    if (between.isWellFormed()) this.#measured = { line, offset, bytes: byte };
    return { line, byte };
  }

  vimRange([start, end]: [number, number]): Pick<VimItem, "lnum" | "col" | "end_lnum" | "end_col"> {
    const from = this.bytePosition(start);
    const place = { lnum: from.line + 1, col: from.byte + 1 };
    // Vim's end is inclusive, and must not fall on a line break.
    while (end > start && /[\r\n]/.test(this.#text.charAt(end - 1))) end--;
    if (end === start) return place;
    const to = this.bytePosition(end);
    return { ...place, end_lnum: to.line + 1, end_col: to.byte };
  }

  #offsetOf(line: number, column: number): number {
    const start = this.#eslintLines[Math.max(line, 1) - 1] ?? this.#text.length;
    const next = this.#eslintLines[Math.max(line, 1)];
    const last = next === undefined ? this.#text.length : next - 1;
    return Math.min(start + Math.max(column, 1) - 1, last);
  }
}
