// Checks many inputs while a lint runs. Two threads take portions of them in turn, so the work gets
// done whether the second thread is quick, still starting or dead.
import threads from "node:worker_threads";
import { NODE_FLAGS, programPath } from "../programs";
import type { Entry } from "./input-table";
import { type Input, surelyHolds } from "./inputs";
import { forgetResolutions } from "./resolutions";

/** Fewer are checked in two milliseconds or so, which is not worth a thread's memory. */
const MANY_INPUTS = 600;
const PORTION = 64;
const [TAKEN, DONE] = [0, 1];
/** This is taken before the recorders wrap it, since the second thread's reads are no inputs. */
const { Worker } = threads;

/** One check of all inputs, in memory that both threads see. */
interface Round {
  progress: Int32Array;
  unchanged: Uint8Array;
}

export interface CheckerMessage {
  /** Pairs of an index and an input, as JSON. */
  updates: string;
  round?: Round;
}

/** Checks portions until none is left to take. */
export function workOn(
  { progress, unchanged }: Round,
  inputAt: (index: number) => Input | undefined,
): void {
  forgetResolutions();
  for (let start; (start = Atomics.add(progress, TAKEN, PORTION)) < unchanged.length;) {
    const end = Math.min(start + PORTION, unchanged.length);
    for (let index = start; index < end; index++) {
      const input = inputAt(index);
      if (input && surelyHolds(input)) unchanged[index] = 1;
    }
    Atomics.add(progress, DONE, end - start);
    Atomics.notify(progress, DONE);
  }
}

export class Checker {
  /** The entries of which the second thread has no copy, or an old one. */
  readonly unsent = new Set<Entry>();
  thread?: threads.Worker;

  /** This runs after a reply, to keep the copying off a request's path. */
  prepare(entries: Entry[]): void {
    if (entries.length >= MANY_INPUTS && !this.thread) {
      this.thread = new Worker(programPath("check-thread"), { execArgv: NODE_FLAGS, env: {} });
      this.thread.on("error", () => {}).unref();
    }
    if (this.unsent.size > 0) this.#post();
  }

  /** Gives a function that ends the check, and gives the entries that are not known to be unchanged. */
  begin(entries: Entry[]): () => Entry[] {
    const progress = new Int32Array(new SharedArrayBuffer(8));
    const unchanged = new Uint8Array(new SharedArrayBuffer(entries.length));
    this.#post({ progress, unchanged });
    return () => {
      workOn({ progress, unchanged }, (index) => entries[index]?.input);
      for (let done; (done = Atomics.load(progress, DONE)) < unchanged.length;) {
        if (Atomics.wait(progress, DONE, done, 1000) === "timed-out") break;
      }
      return entries.filter((_, index) => unchanged[index] === 0);
    };
  }

  #post(round?: Round): void {
    if (!this.thread) return;
    const updates = JSON.stringify([...this.unsent].map(({ index, input }) => [index, input]));
    this.unsent.clear();
    this.thread.postMessage({ updates, round } satisfies CheckerMessage);
  }
}
