// Checks many inputs beside a lint. Two threads share them out in portions, so the work gets done
// whether the other thread is quick, still starting or dead.
import { type Input, surelyHolds } from "./inputs";
import { forgetResolutions } from "./resolutions";

const PORTION = 64;
const [TAKEN, DONE] = [0, 1];

/** One check of the first `count` inputs, in memory that both threads see. */
export interface Round {
  count: number;
  progress: Int32Array;
  /** Set for each input that surely holds. */
  verdicts: Uint8Array;
}

export function newRound(count: number): Round {
  const progress = new Int32Array(new SharedArrayBuffer(8));
  return { count, progress, verdicts: new Uint8Array(new SharedArrayBuffer(count)) };
}

/** Checks portions until none is left to take. */
export function workOn(round: Round, inputAt: (index: number) => Input | undefined): void {
  const { count, progress, verdicts } = round;
  forgetResolutions();
  for (let start; (start = Atomics.add(progress, TAKEN, PORTION)) < count;) {
    const end = Math.min(start + PORTION, count);
    for (let index = start; index < end; index++) {
      const input = inputAt(index);
      if (input && surelyHolds(input)) verdicts[index] = 1;
    }
    Atomics.add(progress, DONE, end - start);
    Atomics.notify(progress, DONE);
  }
}

/** The indices of the inputs that may have changed, and of any that the other thread never got to. */
export function suspectsOf({ count, progress, verdicts }: Round): number[] {
  for (let done; (done = Atomics.load(progress, DONE)) < count;) {
    if (Atomics.wait(progress, DONE, done, 1000) === "timed-out") break;
  }
  const suspects: number[] = [];
  for (let index = -1; (index = verdicts.indexOf(0, index + 1)) >= 0;) suspects.push(index);
  return suspects;
}
