// Records why setups were reloaded and workers replaced, for `keg doctor` and :KegInfo.
import { relative } from "node:path";
import type { Cause } from "../protocol/worker";

const KEPT = 50;
const SHOWN = 5;

export interface Replacement {
  time: Date;
  tool: string;
  directory: string;
  cause: Cause;
  /** Milliseconds that the next setup took over its first answer, once it has given one. */
  cost?: number;
}

function describeCause({ path, reader, rule, reason }: Cause, directory: string): string {
  const name = path?.startsWith("/") ? relative(directory, path) || "." : path;
  if (name) return `${name} changed, which ${reader} had read`;
  return rule ? `${rule} gave an answer that a new worker does not` : (reason ?? "");
}

export class Replacements {
  #all: Replacement[] = [];

  add(tool: string, directory: string, cause: Cause): Replacement {
    const replacement = { time: new Date(), tool, directory, cause };
    this.#all = [...this.#all, replacement].slice(-KEPT);
    return replacement;
  }

  /** Describes the latest replacements of workers that served a file, the oldest first. */
  describe(file: string): string[] {
    return this.#all
      .filter(({ directory }) => file.startsWith(`${directory}/`))
      .slice(-SHOWN)
      .map(({ time, tool, directory, cause, cost }) => {
        const remedy = cause.canReload ? "Reloading the setup" : "A new worker";
        const why = cause.obstacle ? ` The setup had left ${cause.obstacle} behind.` : "";
        const price =
          cost === undefined ? why : `${why} ${remedy} took ${(cost / 1000).toFixed(1)} s.`;
        return `${time.toTimeString().slice(0, 8)} ${tool}: ${describeCause(cause, directory)}.${price}`;
      });
  }
}
