// Diagnostics for an editor that does not pull them.
import type { Connection } from "vscode-languageserver";
import { diagnose } from "./diagnostics";
import type { Documents } from "./documents";
import type { Tools } from "./tools";

export class Publisher {
  readonly #latest = new Map<string, AbortController>();

  constructor(
    private readonly connection: Connection,
    private readonly documents: Documents,
    private readonly tools: Tools,
  ) {}

  /** Replaces a lint of this file that is under way. A closed file has its diagnostics cleared. */
  async publish(uri: string): Promise<void> {
    const controller = new AbortController();
    this.#latest.get(uri)?.abort();
    this.#latest.set(uri, controller);
    const document = this.documents.get(uri);
    const diagnostics = document ? await diagnose(this.tools, document, controller.signal) : [];
    if (controller.signal.aborted) return;
    this.#latest.delete(uri);
    await this.connection.sendDiagnostics({ uri, diagnostics });
  }
}
