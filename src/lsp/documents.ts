// The open files. The library's own store drops changes to a file that was never opened, which is
// what ALE sends after `:saveas`. Versions are not kept, because ALE's go back and forth.
import { fileURLToPath } from "node:url";
import { Document, asAleLines } from "./document";
import type { Editor } from "./editor";

function fileOf(uri: string): string | undefined {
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

  close(uri: string): void {
    const document = this.get(uri);
    this.#byUri.delete(uri);
    document?.outdated.abort();
  }
}
