// Why workers were replaced, for `keg doctor` and :KegInfo.
import { relative } from "node:path";
import type { Cause } from "../protocol/worker";

const KEPT = 50;
const SHOWN = 5;

export interface Replacement {
  time: Date;
  tool: string;
  directory: string;
  cause: Cause;
  /** Milliseconds that the next worker took over its first answer, once it has given one. */
  cost?: number;
}

export function describeCause(
  { path, reader, rule, isCaught, reason }: Cause,
  directory: string,
): string {
  const name = path?.startsWith("/") ? relative(directory, path) || "." : path;
  if (name) return `${name} changed, which ${reader} had read`;
  if (!rule) return reason ?? "";
  return isCaught
    ? `${rule} gave an answer that a new worker does not`
    : `${rule} changed its answer, and may remember`;
}

export class Replacements {
  #all: Replacement[] = [];

  add(tool: string, directory: string, cause: Cause): Replacement {
    const replacement = { time: new Date(), tool, directory, cause };
    this.#all = [...this.#all, replacement].slice(-KEPT);
    return replacement;
  }

  /** The latest of those that served a file, the oldest first. */
  describe(file: string): string[] {
    return this.#all
      .filter(({ directory }) => file.startsWith(`${directory}/`))
      .slice(-SHOWN)
      .map(({ time, tool, directory, cause, cost }) => {
        const price = cost === undefined ? "" : ` A new one took ${(cost / 1000).toFixed(1)} s.`;
        return `${time.toTimeString().slice(0, 8)} ${tool}: ${describeCause(cause, directory)}.${price}`;
      });
  }
}
