// A lint cannot be interrupted, so a prefetch may keep a real request waiting. This adds up the
// time that prefetches have saved and cost, and delays the next one while they have cost more. All
// times are in milliseconds.

/** The balance is bounded, so that recent prefetches count the most. */
const MAX_CREDIT = 1000;
const MAX_DEBT = 1500;

export class PrefetchBackoff {
  #credit = 0;
  #stepTime = 0;
  #prefetch?: { text: string; spent: number; stepStart?: number };

  /** The user must have paused for this much longer than usual before a prefetch starts. */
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

  /** A real request has come, which shows whether the last prefetch saved time or cost it. */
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
