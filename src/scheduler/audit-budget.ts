// This token bucket limits the processor time that audits may use.

/** Even from a full bucket, an hour's audits stay under 5% of a core. */
const SHARE_OF_A_CORE = 0.035;
const MAX_CREDIT = 20_000;

export class Budget {
  #credit = MAX_CREDIT;

  /** All times are in milliseconds. */
  constructor(private updated: number) {}

  /** Gives how long it takes until there is enough credit for an audit. */
  waitFor(cost: number, now: number): number {
    return Math.max(Math.min(cost, MAX_CREDIT) - this.#creditAt(now), 0) / SHARE_OF_A_CORE;
  }

  spend(cost: number, now: number): void {
    [this.#credit, this.updated] = [this.#creditAt(now) - cost, now];
  }

  #creditAt(now: number): number {
    return Math.min(this.#credit + (now - this.updated) * SHARE_OF_A_CORE, MAX_CREDIT);
  }
}
