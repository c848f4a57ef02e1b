// File watchers only bring the news early. Each request checks the facts, whatever they saw.
import { type FSWatcher, watch } from "node:fs";
import { dirname, join } from "node:path";
import type { Fact } from "../../freshness/facts";

/** Watches are a resource that all the user's programs share. */
const MAX_DIRECTORIES = 500;
/** Lets a save, or a change of branch, finish first. */
const QUIET_TIME = 60;

export class Watcher {
  readonly #watchers = new Map<string, FSWatcher | undefined>();
  readonly #wanted = new Set<string>();
  #timer?: NodeJS.Timeout;

  constructor(
    private readonly matters: (path: string) => boolean,
    private readonly onChange: () => void,
  ) {}

  include({ kind, path }: Fact): void {
    if (kind === "package") return;
    const directory = kind === "listing" || kind === "packages" ? path : dirname(path);
    if (!this.#watchers.has(directory)) this.#wanted.add(directory);
  }

  /** Starts the watchers that are wanted. Meant for after a reply, to keep them off its path. */
  update(): void {
    for (const directory of this.#wanted) {
      if (this.#watchers.size >= MAX_DIRECTORIES) break;
      try {
        const watcher = watch(directory, { persistent: false }, (_event, name) => {
          if (name === null || this.matters(join(directory, name))) this.#schedule();
        });
        this.#watchers.set(
          directory,
          watcher.on("error", () => watcher.close()),
        );
      } catch {
        // The directory is absent, or the system has no watches left.
      }
    }
    this.#wanted.clear();
  }

  #schedule(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(this.onChange, QUIET_TIME);
  }
}
