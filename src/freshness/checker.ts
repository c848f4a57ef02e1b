// The main thread's side of check.ts.
import threads from "node:worker_threads";
import { NODE_FLAGS, programPath } from "../programs";
import { type Round, newRound, suspectsOf, workOn } from "./check";
import type { Entry } from "./input-table";

/** Fewer are checked in two milliseconds or so, which is not worth a thread's memory. */
const MANY_INPUTS = 600;
/** Taken before the recorders wrap it: this thread's reads are keg's own. */
const { Worker } = threads;

export interface CheckerMessage {
  /** Pairs of an index and an input, as JSON. */
  news: string;
  round?: Round;
}

export class Checker {
  readonly #news = new Set<Entry>();
  #thread?: threads.Worker;

  get hasThread(): boolean {
    return this.#thread !== undefined;
  }

  note(entry: Entry): void {
    this.#news.add(entry);
  }

  /** Meant for after a reply, to keep the copying off a request's path. */
  prepare(entries: Entry[]): void {
    if (entries.length >= MANY_INPUTS && !this.#thread) {
      this.#thread = new Worker(programPath("check-thread"), { execArgv: NODE_FLAGS, env: {} });
      this.#thread.on("error", () => {}).unref();
    }
    if (this.#news.size > 0) this.#post();
  }

  /** Gives a function that ends the check, and gives the entries that may have changed. */
  begin(entries: Entry[]): () => Entry[] {
    const round = newRound(entries.length);
    this.#post(round);
    return () => {
      workOn(round, (index) => entries[index]?.input);
      return suspectsOf(round).flatMap((index) => entries[index] ?? []);
    };
  }

  #post(round?: Round): void {
    if (!this.#thread) return;
    const news = JSON.stringify([...this.#news].map(({ index, input }) => [index, input]));
    this.#news.clear();
    this.#thread.postMessage({ news, round } satisfies CheckerMessage);
  }
}
