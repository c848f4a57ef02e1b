import { Failure } from "../failure";
import type { WorkerProcess } from "./worker-process";

const FIRST_PAUSE = 2000;
const LONGEST_PAUSE = 60_000;

interface Crashes {
  count: number;
  until: number;
  failure: Failure;
  worker: WorkerProcess;
}

/** Keeps a file that crashes its worker from doing so at every key press. */
export class Backoff {
  readonly #byFile = new Map<string, Crashes>();

  /** One crash may be chance, so the pauses start with the second. */
  crashed(file: string, failure: Failure, worker: WorkerProcess): void {
    const count = (this.#byFile.get(file)?.count ?? 0) + 1;
    const pause = count < 2 ? 0 : Math.min(FIRST_PAUSE * 2 ** (count - 2), LONGEST_PAUSE);
    this.#byFile.set(file, { count, until: Date.now() + pause, failure, worker });
  }

  answered(file: string): void {
    this.#byFile.delete(file);
  }

  /** Throws during a pause, unless a config or rule was edited since the crash. */
  admit(file: string): void {
    const crashes = this.#byFile.get(file);
    if (!crashes) return;
    if (crashes.worker.hasSetupChanged()) return this.answered(file);
    const seconds = Math.ceil((crashes.until - Date.now()) / 1000);
    if (seconds <= 0) return;
    const { message, detail } = crashes.failure;
    throw new Failure("tool", `${message} keg will try again in ${seconds} s.`, detail);
  }
}
