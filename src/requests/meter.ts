// Reports the progress of a long request, no more often than a client can draw it.
import type { Progress } from "../protocol/private";
import type { Context } from "../tools/context";

const INTERVAL = 100;

export class ProgressMeter {
  #unsent?: Progress;
  #timer?: NodeJS.Timeout;

  /** `takeAdded` gives what is to go with each message. */
  constructor(
    private readonly context: Context,
    private readonly takeAdded: () => Partial<Progress> = () => ({}),
  ) {}

  report(done: number, total: number): void {
    this.#unsent = { done, total };
    if (!this.#timer) this.#send();
  }

  /** No progress may follow the result. */
  stop(): void {
    clearTimeout(this.#timer);
  }

  #send(): void {
    const unsent = this.#unsent;
    this.#unsent = this.#timer = undefined;
    if (!unsent) return;
    this.context.onProgress?.({ ...this.takeAdded(), ...unsent });
    this.#timer = setTimeout(() => this.#send(), INTERVAL);
  }
}
