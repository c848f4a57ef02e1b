import type { Position, Range } from "vscode-languageserver";
import type { Problem } from "../protocol/public";
import { BOM, withoutBom } from "./fixes";
import { Positions } from "./positions";

/** The last character of each line break. For Vim, a lone CR among line feeds is not one. */
function lineEndsIn(text: string, breaksAtCr: boolean): RegExp {
  return breaksAtCr || !text.includes("\n") ? /\n|\r(?!\n)/g : /\n/g;
}

/** Each line keeps its break. */
export function linesOf(text: string, breaksAtCr = false): string[] {
  return text.split(new RegExp(`(?<=${lineEndsIn(text, breaksAtCr).source})`));
}

export function lineBreakOf(text: string): string {
  return /\r?\n/.exec(text)?.[0] ?? (text.includes("\r") ? "\r" : "\n");
}

/** Converts between the editor's positions and offsets, which count from after any BOM. */
export class Coordinates {
  readonly #positions: Positions;
  readonly #bomWidth: number;

  constructor(
    file: string,
    private readonly text: string,
    private readonly editor: { countsBytes?: boolean; breaksAtCr?: boolean },
  ) {
    const { countsBytes, breaksAtCr = false } = editor;
    this.#positions = new Positions(file, text, lineEndsIn(text, breaksAtCr));
    this.#bomWidth = text.startsWith(BOM) ? (countsBytes ? Buffer.byteLength(BOM) : 1) : 0;
  }

  range([start, end]: [number, number]): Range {
    return { start: this.#position(start), end: this.#position(end) };
  }

  rangeOf(problem: Problem): Range {
    return this.range(this.#positions.rangeOf(problem));
  }

  offset({ line, character }: Position): number {
    const lines = linesOf(withoutBom(this.text), this.editor.breaksAtCr);
    const content = lines[line]?.replace(/\r?\n$|\r$/, "") ?? "";
    const width = Math.max(0, character - (line === 0 ? this.#bomWidth : 0));
    const before = this.editor.countsBytes
      ? Buffer.from(content).toString("utf8", 0, width)
      : content.slice(0, width);
    return lines.slice(0, line).join("").length + before.length;
  }

  #position(offset: number): Position {
    const { line, start } = this.#positions.lineAt(offset);
    const width = this.editor.countsBytes
      ? this.#positions.bytePosition(offset).byte
      : offset - start;
    return { line, character: width + (line === 0 ? this.#bomWidth : 0) };
  }
}
