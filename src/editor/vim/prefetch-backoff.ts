// A lint cannot be broken off, so one that was begun while the user typed may keep a real request
// waiting. This keeps the account, and asks for longer rests while that is in the red. It is pure:
// times, in milliseconds, go in.

/** Old luck, good or bad, counts only so far. */
const MOST_CREDIT = 1000;
const MOST_DEBT = 1500;

export class PrefetchBackoff {
  #credit = 0;
  #stepTime = 0;
  #guess?: { text: string; spent: number; stepStart?: number };

  /** How much longer than usual the user must have rested. */
  get rest(): number {
    return Math.max(-this.#credit, 0);
  }

  beginStep(text: string, now: number): void {
    const spent = this.#guess?.text === text ? this.#guess.spent : 0;
    this.#guess = { text, spent, stepStart: now };
  }

  endStep(now: number): void {
    if (this.#guess?.stepStart === undefined) return;
    const time = now - this.#guess.stepStart;
    this.#stepTime = this.#guess.spent === 0 ? time : Math.max(time, this.#stepTime);
    this.#guess = { text: this.#guess.text, spent: this.#guess.spent + time };
  }

  /** For a real request. */
  settle(text: string, now: number): void {
    if (!this.#guess) return;
    const { spent, stepStart } = this.#guess;
    const running = stepStart === undefined ? 0 : now - stepStart;
    const delay = stepStart === undefined ? 0 : Math.max(this.#stepTime - running, 0);
    const gain = this.#guess.text === text ? spent + running : -delay;
    this.#credit = Math.min(Math.max(this.#credit + gain, -MOST_DEBT), MOST_CREDIT);
    this.#guess = undefined;
  }
}
