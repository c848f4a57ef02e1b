// A lint cannot be broken off, so one that was begun while the user typed may keep a real request
// waiting. This keeps the account, and asks for longer rests while that is in the red. It is pure:
// times, in milliseconds, go in.

/** Old luck, good or bad, counts only so far. */
const MAX_CREDIT = 1000;
const MAX_DEBT = 1500;

export class PrefetchBackoff {
  #credit = 0;
  #stepTime = 0;
  #prefetch?: { text: string; spent: number; stepStart?: number };

  /** How much longer than usual the user must have rested. */
  get delay(): number {
    return Math.max(-this.#credit, 0);
  }

  beginStep(text: string, now: number): void {
    const spent = this.#prefetch?.text === text ? this.#prefetch.spent : 0;
    this.#prefetch = { text, spent, stepStart: now };
  }

  endStep(now: number): void {
    if (this.#prefetch?.stepStart === undefined) return;
    const time = now - this.#prefetch.stepStart;
    this.#stepTime = this.#prefetch.spent === 0 ? time : Math.max(time, this.#stepTime);
    this.#prefetch = { text: this.#prefetch.text, spent: this.#prefetch.spent + time };
  }

  /** For a real request. */
  settle(text: string, now: number): void {
    if (!this.#prefetch) return;
    const { spent, stepStart } = this.#prefetch;
    const running = stepStart === undefined ? 0 : now - stepStart;
    const delay = stepStart === undefined ? 0 : Math.max(this.#stepTime - running, 0);
    const gain = this.#prefetch.text === text ? spent + running : -delay;
    this.#credit = Math.min(Math.max(this.#credit + gain, -MAX_DEBT), MAX_CREDIT);
    this.#prefetch = undefined;
  }
}
