// Prefetches what one editor will most likely ask next. The workers cache each answer.
import { setTimeout as sleep } from "node:timers/promises";
import { lint } from "../../requests/lint";
import { save } from "../../requests/save";
import type { Context, Document } from "../../tools/context";
import type { Tool } from "../../tools/tool";

/** Lets Vim draw the problems, and a request that follows at once go first. */
const PAUSE_BEFORE_FIXING = 30;
/** A save would wait behind the lint of its own result, so only a quick one is prefetched. */
const QUICK_LINT = 50;

export class Prefetcher {
  #current = new AbortController();

  /** Any new request makes the current prefetch out of date. The next one aborts the signal. */
  stop(): AbortSignal {
    this.#current.abort();
    this.#current = new AbortController();
    return this.#current.signal;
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
    const { text } = await save(context, source, tools);
    const isQuick = (context.pool.lastTimes.lint ?? 0) < QUICK_LINT;
    if (isQuick && tools.some((tool) => tool.linter)) await lint(context, { ...source, text });
  } catch {
    // A failure is reported when the user asks for the same.
  }
}
