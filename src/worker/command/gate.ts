// A linter reads a file and then lints it. Handing it the texts one at a time lets a long run stop
// between two files, for an editor's request or for good.
export class Gate {
  readonly #waiting: (() => void)[] = [];
  #isHeld = false;
  #isScheduled = false;

  constructor(
    private readonly mustWait: () => boolean,
    private readonly onHeld: () => void,
  ) {}

  pass(): Promise<void> {
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      this.#schedule();
    });
  }

  open(): void {
    this.#isHeld = false;
    this.#schedule();
  }

  /** Between two turns of the event loop, the daemon's messages are heard. */
  #schedule(): void {
    if (this.#isHeld || this.#isScheduled || this.#waiting.length === 0) return;
    this.#isScheduled = true;
    setImmediate(() => {
      this.#isScheduled = false;
      this.#isHeld = this.mustWait();
      if (this.#isHeld) return this.onHeld();
      this.#waiting.shift()?.();
      this.#schedule();
    });
  }
}
