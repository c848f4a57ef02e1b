import { Failure } from "../failure";
import type { Job } from "./job";
import { pauseAfter } from "./policy";
import type { WorkerProcess } from "./worker-process";

interface Crashes {
  text: string;
  count: number;
  until: number;
  failure: Failure;
  worker: WorkerProcess;
}

/** Keeps a text that crashes its worker from doing so again and again. Any other text is let in. */
export class Backoff {
  readonly #byFile = new Map<string | undefined, Crashes>();

  crashed(job: Job, failure: Failure, worker: WorkerProcess): void {
    const { file, text } = job.args;
    // A run over paths has its texts on disk, where they may have been mended.
    if (text === undefined) return;
    const count = (this.#crashesOf(job)?.count ?? 0) + 1;
    this.#byFile.set(file, { text, count, until: Date.now() + pauseAfter(count), failure, worker });
  }

  /** Gives the failure during a pause, unless a config or rule was edited since the crash. */
  refusalOf(job: Job): Failure | undefined {
    const crashes = this.#crashesOf(job);
    if (!crashes) return undefined;
    if (crashes.worker.hasSetupChanged()) return void this.#byFile.delete(job.args.file);
    const seconds = Math.ceil((crashes.until - Date.now()) / 1000);
    if (seconds <= 0) return undefined;
    const { message, detail } = crashes.failure;
    return new Failure("tool", `${message} keg will try again in ${seconds} s.`, detail);
  }

  #crashesOf({ args: { file, text } }: Job): Crashes | undefined {
    const crashes = this.#byFile.get(file);
    return crashes?.text === text ? crashes : undefined;
  }
}
