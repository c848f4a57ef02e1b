// The directories in which a pass over many files has read. A watch need look in no others.
import { dirname } from "node:path";
import { type Input, concernsNames } from "../freshness/inputs";
import { realPath } from "../project/directories";

export class ReadDirectories {
  /** Absent once something has been read where keg cannot see it. */
  #paths? = new Set<string>();

  add(directory: string): void {
    this.#paths?.add(directory);
  }

  readonly addInputs = (inputs: Iterable<Input> | undefined): void => {
    if (!inputs) this.#paths = undefined;
    for (const { kind, path } of inputs ?? []) {
      // A native resolver does not say where it has looked.
      if (kind === "resolution") this.#paths = undefined;
      else if (kind !== "day") this.add(concernsNames(kind) ? path : dirname(path));
    }
  };

  /** Gives their real paths, since a watch follows no links. */
  list(): string[] | undefined {
    const real = this.#paths && new Set([...this.#paths].map((path) => realPath(path)));
    return real && [...real];
  }
}
