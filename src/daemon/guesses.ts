// Work ahead of need, for one editor. The workers remember each answer.
import { setTimeout as sleep } from "node:timers/promises";
import type { Tool } from "../protocol";
import type { Context, Document } from "./context";
import { fix } from "./fix";
import { lint } from "./tools";

/** Lets Vim draw the problems, and a request that follows at once go first. */
const PAUSE_BEFORE_FIXING = 30;

export class Guesses {
  #current = new AbortController();

  /** Each request makes the guess at the next one out of date. */
  stop(): void {
    this.#current.abort();
    this.#current = new AbortController();
  }

  /** Wraps a request that the user waits for. */
  async awaited<T>(_document: Document, answer: () => Promise<T>): Promise<T> {
    this.stop();
    return answer();
  }

  async lint<T>(
    context: Context,
    document: Document,
    tools: Tool[],
    answer: () => Promise<T>,
  ): Promise<T> {
    const answered = this.awaited(document, answer);
    const { signal } = this.#current;
    const result = await answered;
    if (!signal.aborted) void this.afterLint(context, document, tools);
    return result;
  }

  /** After a lint, does what a save would ask for. */
  async afterLint(context: Context, document: Document, tools: Tool[]): Promise<void> {
    const { signal } = this.#current;
    const inBackground = { ...context, signal, background: true };
    try {
      await sleep(PAUSE_BEFORE_FIXING, undefined, { signal });
      const { text } = await fix(inBackground, document, tools);
      if (tools.includes("eslint")) await lint(inBackground, { ...document, text });
    } catch {
      // A failure is reported when the user asks for the same.
    }
  }

  async whileTyping(
    context: Context,
    document: Document,
    lints: boolean,
    tools: Tool[],
  ): Promise<void> {
    this.stop();
    const signal = AbortSignal.any([context.signal, this.#current.signal]);
    if (lints) await lint({ ...context, signal, background: true }, document).catch(() => {});
    if (!signal.aborted) await this.afterLint(context, document, tools);
  }
}
