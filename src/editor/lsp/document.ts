import { readFileSync, statSync } from "node:fs";
import type { TextEdit } from "vscode-languageserver";
import { Coordinates, lineBreakOf } from "../../text/coordinates";
import { BOM, withoutBom } from "../../text/fixes";
import type { Editor } from "./editor";
import { changesBetween } from "./edits";

function savedText(file: string): string {
  try {
    return statSync(file).isFile() ? readFileSync(file, "utf8") : "";
  } catch {
    return "";
  }
}

/** Reduces a text to what ALE's copy tells, since ALE drops CRs and adds a final newline. */
export function asAleLines(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(/\n$/, "");
}

/** One state of an open file. */
export class Document {
  #text?: string;
  #coordinates?: Coordinates;

  constructor(
    readonly uri: string,
    readonly file: string,
    readonly language: string | undefined,
    /** The text as the editor sent it. */
    readonly sent: string,
    readonly editor: Editor,
    /** Aborted when the text changes or the file is closed. */
    readonly outdated = new AbortController(),
  ) {}

  /** Gives what a save would write. Editors omit a BOM, and ALE the CRs, so the file is read. */
  get text(): string {
    if (this.#text !== undefined) return this.#text;
    const saved = savedText(this.file);
    const lostBom = saved.startsWith(BOM) && !this.sent.startsWith(BOM);
    const isDos = saved.includes("\r\n") && !/(?<!\r)\n/.test(saved);
    const lostCrs = this.editor.isAle && isDos && !this.sent.includes("\r\n");
    const body = lostCrs ? this.sent.replaceAll("\n", "\r\n") : this.sent;
    return (this.#text = (lostBom ? BOM : "") + body);
  }

  get coordinates(): Coordinates {
    return (this.#coordinates ??= this.#coordinatesOf(withoutBom(this.text)));
  }

  /** A save may have changed the file's BOM or line breaks. */
  noteSaved(): void {
    this.#text = this.#coordinates = undefined;
  }

  /** Ignores the BOM and whatever else the editor keeps outside the text, as no edit reaches it. */
  editsTo(text: string): TextEdit[] {
    let [before, after] = [withoutBom(this.text), withoutBom(text)];
    const addsFinalBreak = !this.editor.isAle && !/[\r\n]$/.test(before) && after.endsWith("\n");
    if (this.editor.isAle) {
      // ALE puts an edit that follows an invented final newline on the line before.
      [before, after] = [asAleLines(before), asAleLines(after)];
    } else {
      const lineBreak = lineBreakOf(before);
      if (before.endsWith(lineBreak) && after.endsWith(lineBreak) && lineBreak !== "\r") {
        // Editors differ on whether there is a line after the final break.
        [before, after] = [before.slice(0, -lineBreak.length), after.slice(0, -lineBreak.length)];
      }
    }
    const coordinates = this.#coordinatesOf(before);
    const edits = changesBetween(before, after).map(({ range, text: newText }) => ({
      range: coordinates.range(range),
      newText,
    }));
    // Neovim takes a new final break for an empty line, unless the edit reaches past the last line.
    const last = edits.at(-1);
    if (last && addsFinalBreak) last.range.end = { line: last.range.end.line + 1, character: 0 };
    return edits;
  }

  #coordinatesOf(body: string): Coordinates {
    const bom = this.sent.startsWith(BOM) ? BOM : "";
    return new Coordinates(this.file, bom + body, this.editor);
  }
}
