// The progress of a long request, told no more often than a client can draw it.
import type { Progress } from "../protocol/private";
import type { Context } from "../tools/context";

const INTERVAL = 100;

export class ProgressMeter {
  #untold?: Progress;
  #timer?: NodeJS.Timeout;

  /** `takeNews` gives what is to go with each message. */
  constructor(
    private readonly context: Context,
    private readonly takeNews: () => Partial<Progress> = () => ({}),
  ) {}

  report(done: number, total: number): void {
    this.#untold = { done, total };
    if (!this.#timer) this.#tell();
  }

  /** No progress may follow the result. */
  stop(): void {
    clearTimeout(this.#timer);
  }

  #tell(): void {
    const untold = this.#untold;
    this.#untold = this.#timer = undefined;
    if (!untold) return;
    this.context.onProgress?.({ ...this.takeNews(), ...untold });
    this.#timer = setTimeout(() => this.#tell(), INTERVAL);
  }
}
