// Prefetches what one editor will most likely ask next. The workers cache each answer.
import { setTimeout as sleep } from "node:timers/promises";
import { lint } from "../../requests/document";
import { fix } from "../../requests/fix";
import type { Context, Document } from "../../tools/context";
import type { Tool } from "../../tools/tool";
import { PrefetchBackoff } from "./prefetch-backoff";

/** Lets Vim draw the problems, and a request that follows at once go first. */
const PAUSE_BEFORE_FIXING = 30;
/** A save would wait behind the lint of its own result, so only a quick one is prefetched. */
const QUICK_LINT = 50;

export class Prefetcher {
  readonly #backoff = new PrefetchBackoff();
  #current = new AbortController();

  /** Any new request makes the current prefetch out of date. */
  stop(): void {
    this.#current.abort();
    this.#current = new AbortController();
  }

  /** Call this for a request that the user waits for. The signal is aborted by the next one. */
  noteRequest(document: Document): AbortSignal {
    this.stop();
    this.#backoff.settle(document.text, performance.now());
    return this.#current.signal;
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
      if (this.#backoff.delay > 0) await sleep(this.#backoff.delay, undefined, { signal });
      if (lints) await step(() => lint(ahead, document));
      if (tools.length > 0) await step(() => fix(ahead, document, tools));
    } catch {
      // A failure is reported when the user asks for the same.
    }
  }
}

/** Does what a save would ask for, and then the lint that would follow the save. */
export async function prefetchSave(
  caller: Context,
  source: Document,
  tools: Tool[],
): Promise<void> {
  const context = { ...caller, background: true };
  try {
    await sleep(PAUSE_BEFORE_FIXING, undefined, { signal: context.signal });
    const { text } = await fix(context, source, tools);
    const isQuick = (context.pool.lastTimes.lint ?? 0) < QUICK_LINT;
    if (isQuick && tools.some((tool) => tool.linter)) await lint(context, { ...source, text });
  } catch {
    // A failure is reported when the user asks for the same.
  }
}
