// This serves conform.nvim, through lua/keg/fix.lua. It takes a buffer as Vim holds it, since the protocol's
// text and edits can neither tell nor change a file's encoding, BOM or line breaks.
import { setTimeout as sleep } from "node:timers/promises";
import { RequestType } from "vscode-languageserver";
import type { Params, Results } from "../../protocol/requests";
import { fromText } from "../../text/vim-buffer";
import { TOOLS } from "../../tools";
import type { Document } from "./document";
import type { Tools } from "./tools";

type VimFile = Pick<Params<"vim-fix">, "file" | "language" | "lines" | "format" | "encoding">;

/** This request is private. */
export const FIX_REQUEST = new RequestType<VimFile, Results["vim-fix"], void>("keg/fix");

const ALL = TOOLS.map(({ id }) => id);
const UNIX = { fileformat: "unix", bom: false, finalNewline: true } as const;
/** Lets the lint of the same text go first. */
const PAUSE_BEFORE_FIXING = 30;

export class Saves {
  #prefetches = false;
  #prefetch = new AbortController();

  constructor(private readonly tools: Tools) {}

  configure(settings: unknown): void {
    const { fixOnSave } = (settings ?? {}) as { fixOnSave?: unknown };
    if (typeof fixOnSave === "boolean") this.#prefetches = fixOnSave;
  }

  fix(buffer: VimFile, signal: AbortSignal): Promise<Results["vim-fix"]> {
    const { file, language, lines, format, encoding } = buffer;
    this.#prefetch.abort();
    // A client that asks for a fix without the setting, as conform.nvim does, will ask again.
    this.#prefetches = true;
    const params = { file, language, lines, format, encoding, tools: ALL };
    return this.tools.send("vim-fix", params, signal);
  }

  /** Prefetches the fix of the latest text, so that a save finds it in the workers' cache. */
  prepare(document: Document | undefined): void {
    this.#prefetch.abort();
    if (!document || !this.#prefetches) return;
    this.#prefetch = new AbortController();
    const signal = AbortSignal.any([this.#prefetch.signal, document.outdated.signal]);
    // A failure is reported when the user saves.
    this.#prefetchFix(document, signal).catch(() => {});
  }

  async #prefetchFix(document: Document, signal: AbortSignal): Promise<void> {
    await sleep(PAUSE_BEFORE_FIXING, undefined, { signal });
    const { file, language, text } = document;
    const params = { file, language, ...fromText(text, UNIX), lints: false, tools: ALL };
    await this.tools.send("vim-ahead", params, signal);
  }
}
