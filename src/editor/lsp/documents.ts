// The open files. The library's own store drops changes to a file that was never opened, which is
// what ALE sends after `:saveas`. Versions are not kept, because ALE's go back and forth.
import { fileURLToPath } from "node:url";
import type { Position, TextDocumentContentChangeEvent } from "vscode-languageserver";
import { Coordinates } from "../../text/coordinates";
import { BOM } from "../../text/fixes";
import { Document, asAleLines } from "./document";
import type { Editor } from "./editor";

export function fileOf(uri: string): string | undefined {
  try {
    return fileURLToPath(uri);
  } catch {
    return undefined;
  }
}

export class Documents {
  readonly #byUri = new Map<string, Document>();

  constructor(private readonly editor: Editor) {}

  get(uri: string): Document | undefined {
    return this.#byUri.get(uri);
  }

  get uris(): string[] {
    return [...this.#byUri.keys()];
  }

  set(uri: string, text: string, language = this.get(uri)?.language): void {
    const [file, previous] = [fileOf(uri), this.get(uri)];
    if (!file || (previous?.sent === text && previous.language === language)) return;
    // On Neovim's client both ALE and Neovim send each change, with line breaks of their own.
    const isRepeat =
      this.editor.isAle && previous && asAleLines(previous.sent) === asAleLines(text);
    const outdated = isRepeat ? previous.outdated : undefined;
    this.#byUri.set(uri, new Document(uri, file, language, text, this.editor, outdated));
    if (!isRepeat) previous?.outdated.abort();
  }

  /** keg asks for whole texts, but some editors send ranges all the same. */
  change(uri: string, change: TextDocumentContentChangeEvent): void {
    if (!("range" in change) || !change.range) return this.set(uri, change.text);
    const document = this.get(uri);
    // A range cannot be applied to a text that was never sent.
    if (!document) return;
    const { file, sent } = document;
    const coordinates = new Coordinates(file, sent, this.editor);
    const offset = (position: Position): number =>
      position.line + position.character === 0
        ? 0
        : coordinates.offset(position) + Number(sent.startsWith(BOM));
    const { start, end } = change.range;
    this.set(uri, sent.slice(0, offset(start)) + change.text + sent.slice(offset(end)));
  }

  close(uri: string): void {
    const document = this.get(uri);
    this.#byUri.delete(uri);
    document?.outdated.abort();
  }
}
