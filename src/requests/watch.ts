// Tells a client when to ask again. The client takes a snapshot before each pass over its files,
// and then waits for the disk to differ from it. So no change falls between two requests, and none
// is lost if the daemon ends. File watchers only make the next scan come sooner.
import { randomUUID } from "node:crypto";
import { type FSWatcher, watch as watchDirectory } from "node:fs";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cancelled } from "../failure";
import type { Snapshot } from "../protocol/private";
import type { Params } from "../protocol/requests";
import { type OnDirectory, stateOf } from "./disk-state";

/** Watches are a resource that all the user's programs share. */
const MAX_DIRECTORIES = 2000;
/** Lets a save, or a change of branch, finish first. */
const QUIET_TIME = 60;
const LONGEST_SETTLING = 1000;
/** Polling waits this many times as long as the work took, so that it costs little. */
const IDLE_FACTOR = 50;
const SHORTEST_POLL = 2000;
/** A snapshot expires in the end, since files outside the packages may have changed. */
const SNAPSHOT_LIFE = { least: 60_000, most: 900_000 };
/** After this many passes in a row that each met a change, the passes are likely its cause. */
const FREE_RERUNS = 3;
const RERUN_PAUSE = { least: 500, most: 30_000 };

/** This is part of each snapshot, since a new daemon has missed what the old one's workers saw. */
const DAEMON = randomUUID();
const listeners = new Set<() => void>();
let changesInWorkers = 0;

/** Workers know of files outside the packages, and of answers that proved wrong. */
export function noteChangeInWorker(): void {
  changesInWorkers++;
  for (const listener of listeners) listener();
}

/** Listens to directories, so that a pause can end early. */
class DirectoryWatcher {
  readonly #watchers = new Map<string, FSWatcher>();
  #hasEvents = false;
  #wake?: () => void;

  constructor(private readonly signal: AbortSignal) {}

  readonly onEvent = (): void => {
    this.#hasEvents = true;
    this.#wake?.();
  };

  readonly include: OnDirectory = (directory, counts) => {
    if (this.#watchers.has(directory) || this.#watchers.size >= MAX_DIRECTORIES) return;
    try {
      const watcher = watchDirectory(directory, (_event, name) => {
        // It may have been removed, and a watcher does not pass on to a new one of that name.
        if (name === basename(directory)) this.#drop(directory);
        else if (name === null || counts(name)) this.onEvent();
      });
      watcher.on("error", () => this.#drop(directory));
      this.#watchers.set(directory, watcher);
    } catch {
      // The directory is absent, or the system has no watches left. Polling still finds changes.
    }
  };

  /** Ends early once there were events and they have died down. */
  async pause(milliseconds: number): Promise<void> {
    if (!this.#hasEvents && !this.signal.aborted) {
      await new Promise<void>((resolve) => {
        const wake = (this.#wake = (): void => {
          clearTimeout(timer);
          this.signal.removeEventListener("abort", wake);
          resolve();
        });
        const timer = setTimeout(wake, milliseconds);
        this.signal.addEventListener("abort", wake);
      });
    }
    for (let waited = 0; this.#hasEvents && waited < LONGEST_SETTLING; waited += QUIET_TIME) {
      this.#hasEvents = false;
      await sleep(QUIET_TIME);
    }
    if (this.signal.aborted) throw cancelled();
  }

  close(): void {
    for (const watcher of this.#watchers.values()) watcher.close();
  }

  #drop(directory: string): void {
    this.#watchers.get(directory)?.close();
    this.#watchers.delete(directory);
    this.onEvent();
  }
}

function within({ least, most }: { least: number; most: number }, value: number): number {
  return Math.min(Math.max(value, least), most);
}

export async function watch(request: Params<"watch">, signal: AbortSignal): Promise<Snapshot> {
  const { since } = request;
  const watcher = new DirectoryWatcher(signal);
  let cost = 0;

  async function scan(echoes = 0): Promise<Snapshot> {
    const started = performance.now();
    const files = await stateOf(request, signal, since ? watcher.include : undefined);
    cost = performance.now() - started;
    return { state: `${DAEMON} ${changesInWorkers} ${files}`, time: Date.now(), echoes };
  }

  if (!since) return scan();
  const life = within(SNAPSHOT_LIFE, IDLE_FACTOR * (Date.now() - since.time));
  const expiry = performance.now() + life;
  try {
    let snapshot = await scan(since.echoes + 1);
    if (snapshot.state !== since.state) {
      if (since.echoes < FREE_RERUNS) return snapshot;
      // No pass runs now, so an event is somebody else's doing, and ends the pause.
      await watcher.pause(
        within(RERUN_PAUSE, RERUN_PAUSE.least * 2 ** (since.echoes - FREE_RERUNS)),
      );
      return await scan(snapshot.echoes);
    }
    listeners.add(watcher.onEvent);
    while (snapshot.state === since.state && performance.now() < expiry) {
      await watcher.pause(Math.max(SHORTEST_POLL, IDLE_FACTOR * cost));
      snapshot = await scan();
    }
    return snapshot;
  } finally {
    listeners.delete(watcher.onEvent);
    watcher.close();
  }
}
