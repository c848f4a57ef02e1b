// Work ahead of need, for one editor. The workers remember each answer.
import { setTimeout as sleep } from "node:timers/promises";
import type { Context, Document } from "../../tools/context";
import { fix } from "../../requests/fix";
import { lint } from "../../requests/document";
import { PrefetchBackoff } from "./prefetch-backoff";
import type { Tool } from "../../tools/tool";

/** Lets Vim draw the problems, and a request that follows at once go first. */
const PAUSE_BEFORE_FIXING = 30;
/** A save would wait behind the lint of its own result, so only a quick one is made ahead. */
const QUICK_LINT = 50;

export class Prefetcher {
  readonly #backoff = new PrefetchBackoff();
  #current = new AbortController();

  /** Each request makes the guess at the next one out of date. */
  stop(): void {
    this.#current.abort();
    this.#current = new AbortController();
  }

  /** Wraps a request that the user waits for. */
  awaited<T>(document: Document, answer: () => Promise<T>): Promise<T> {
    this.stop();
    this.#backoff.settle(document.text, performance.now());
    return answer();
  }

  /** After a lint, does what a save would ask for. */
  async lint<T>(
    context: Context,
    document: Document,
    tools: Tool[],
    answer: () => Promise<T>,
  ): Promise<T> {
    const answered = this.awaited(document, answer);
    const ahead = { ...context, signal: this.#current.signal, background: true };
    const result = await answered;
    // A failure is reported when the user asks for the same.
    this.#fixAhead(ahead, document, tools).catch(() => {});
    return result;
  }

  /** Does what Esc and then a save would ask for. */
  async whileTyping(
    context: Context,
    document: Document,
    lints: boolean,
    tools: Tool[],
  ): Promise<void> {
    this.stop();
    const signal = AbortSignal.any([context.signal, this.#current.signal]);
    const ahead = { ...context, signal, background: true };
    const step = async (work: () => Promise<unknown>): Promise<void> => {
      this.#backoff.beginStep(document.text, performance.now());
      await work();
      this.#backoff.endStep(performance.now());
    };
    try {
      if (this.#backoff.rest > 0) await sleep(this.#backoff.rest, undefined, { signal });
      if (lints) await step(() => lint(ahead, document));
      if (tools.length > 0) await step(() => fix(ahead, document, tools));
    } catch {
      // As above.
    }
  }

  async #fixAhead(ahead: Context, document: Document, tools: Tool[]): Promise<void> {
    await sleep(PAUSE_BEFORE_FIXING, undefined, { signal: ahead.signal });
    const { text } = await fix(ahead, document, tools);
    if (tools.some((tool) => tool.linter) && (ahead.pool.lastTimes.lint ?? 0) < QUICK_LINT) {
      await lint(ahead, { ...document, text });
    }
  }
}
