// A long run's count of files, on one line of a terminal's stderr.
import type { Progress } from "../protocol/private";

/** A short run shows nothing. */
const DELAY = 500;
const FEWEST_FILES = 5;
const CLEAR = "\r\x1b[K";

export class ProgressLine {
  readonly #start = Date.now();
  #isShown = false;

  show({ done, total }: Progress): void {
    if (Date.now() - this.#start < DELAY || done < FEWEST_FILES) return;
    this.#isShown = true;
    process.stderr.write(`${CLEAR}${done}${total > 0 ? ` of ${total}` : ""} files`);
  }

  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR);
  }
}
