// File watchers only bring the news early. Each request checks the inputs, whatever they saw.
import { type FSWatcher, watch } from "node:fs";
import { basename, dirname, join } from "node:path";
import { surroundingsOf } from "../project/surroundings";
import { ABSENT, type Input, NOT_A_FILE, concernsNames, isScratch } from "./inputs";

/** Watches are a resource that all the user's programs share. */
const MAX_DIRECTORIES = 500;
/** Lets a save, or a change of branch, finish first. */
const QUIET_TIME = 60;
/** Installed packages are many. A change in one shows at the next request. */
const IN_PACKAGE = /\/node_modules\/(?!@[^/]*$)/;

export class Watcher {
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #wanted = new Set<string>();
  /** Wanted, but not there. The nearest directory above each is watched for its return. */
  readonly #absent = new Set<string>();
  readonly #surroundings = surroundingsOf(process.cwd());
  #timer?: NodeJS.Timeout;

  constructor(
    private readonly matters: (path: string) => boolean,
    private readonly onChange: () => void,
  ) {}

  /** Whether something has happened that has not been told yet. */
  get hasNews(): boolean {
    return this.#timer !== undefined;
  }

  include({ kind, path, value }: Input): void {
    const directory = concernsNames(kind) ? path : dirname(path);
    // A single file there, such as a personal config, is cheap to watch. A pipe would block on macOS.
    const isFile = kind === "content" && value !== ABSENT && value !== NOT_A_FILE;
    this.#want(isFile && this.#surroundings.has(directory) ? path : directory);
    // A resolver's answer is most often changed by what happens beside the file that it found.
    const found = kind === "resolution" && /"path":"([^"\\]*)"/.exec(value)?.[1];
    if (found) this.#want(dirname(found));
  }

  /** Starts the watchers that are wanted. Meant for after a reply, to keep them off its path. */
  update(): void {
    const before = this.#watchers.size;
    this.#start();
    // A file may have changed between its read and the start of its watcher.
    if (this.#watchers.size > before) this.#tellSoon();
  }

  #start(): void {
    for (const directory of this.#wanted) {
      if (this.#watchers.size >= MAX_DIRECTORIES) break;
      try {
        const watcher = watch(directory, { persistent: false }, (_event, name) =>
          this.#hear(directory, name),
        );
        this.#watchers.set(directory, watcher);
        watcher.on("error", () => this.#drop(directory));
      } catch {
        // The directory is absent, or the system has no watches left.
        this.#absent.add(directory);
        this.#want(dirname(directory));
      }
    }
    this.#wanted.clear();
  }

  #want(directory: string): void {
    const isKnown = this.#watchers.has(directory) || this.#absent.has(directory);
    const isTooLarge = IN_PACKAGE.test(directory) || this.#surroundings.has(directory);
    if (!isKnown && !isTooLarge) this.#wanted.add(directory);
  }

  /** A watcher follows its directory, not the name: once that is removed or moved, it is dead. */
  #drop(top: string): boolean {
    const affected = [...this.#watchers.keys(), ...this.#absent].filter((directory) =>
      `${directory}/`.startsWith(`${top}/`),
    );
    for (const directory of affected) {
      this.#watchers.get(directory)?.close();
      this.#watchers.delete(directory);
      this.#absent.delete(directory);
      this.#wanted.add(directory);
    }
    return affected.length > 0;
  }

  #hear(directory: string, name: string | null): void {
    if (name !== null && isScratch(name)) return;
    const path = name === null || name === basename(directory) ? directory : join(directory, name);
    const isDirectory = this.#watchers.has(path) || this.#absent.has(path);
    if (isDirectory ? !this.#drop(path) : !this.matters(path)) return;
    this.#tellSoon();
  }

  #tellSoon(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      // First, so that no change falls between the check and the watching.
      this.#start();
      this.onChange();
    }, QUIET_TIME).unref();
  }
}
