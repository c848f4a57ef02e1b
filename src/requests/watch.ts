// Tells a client when to ask again. The client takes a mark before each pass over its files, and
// then waits for the disk to differ from that mark. So no change falls between two requests, and
// nothing is lost with a daemon. Watchers only bring the next look forward.
import { randomUUID } from "node:crypto";
import { type FSWatcher, watch as watchDirectory } from "node:fs";
import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { cancelled } from "../failure";
import type { Mark } from "../protocol/private";
import type { Params } from "../protocol/requests";
import { type OnDirectory, stateOf } from "./disk-state";

/** Watches are a resource that all the user's programs share. */
const MAX_DIRECTORIES = 2000;
/** Lets a save, or a change of branch, finish first. */
const QUIET_TIME = 60;
const LONGEST_SETTLING = 1000;
/** Work that no event has called for rests this many times as long as it took. */
const REST_FACTOR = 50;
const SHORTEST_POLL = 2000;
/** A pass is due in the end anyway, for what lies outside the packages. */
const MARK_LIFE = { least: 60_000, most: 900_000 };
/** After this many passes in a row that each met a change, the passes are likely its cause. */
const FREE_ECHOES = 3;
const ECHO_PAUSE = { least: 500, most: 30_000 };

/** A new daemon has missed what the old one's workers would have told. */
const DAEMON = randomUUID();
const listeners = new Set<() => void>();
let workersNews = 0;

/** Workers know of files outside the packages, and of answers that proved wrong. */
export function noteWorkersNews(): void {
  workersNews++;
  for (const listener of listeners) listener();
}

/** Listens to directories, so that a pause can end early. */
class Lookout {
  readonly #watchers = new Map<string, FSWatcher>();
  #hasHeard = false;
  #wake?: () => void;

  constructor(private readonly signal: AbortSignal) {}

  readonly hear = (): void => {
    this.#hasHeard = true;
    this.#wake?.();
  };

  readonly include: OnDirectory = (directory, counts) => {
    if (this.#watchers.has(directory) || this.#watchers.size >= MAX_DIRECTORIES) return;
    try {
      const watcher = watchDirectory(directory, (_event, name) => {
        // It may have been removed, and a watcher does not pass on to a new one of that name.
        if (name === basename(directory)) this.#drop(directory);
        else if (name === null || counts(name)) this.hear();
      });
      watcher.on("error", () => this.#drop(directory));
      this.#watchers.set(directory, watcher);
    } catch {
      // It is absent, or the system has no watches left. The poll sees to it.
    }
  };

  /** Ends early once there were events and they have died down. */
  async pause(milliseconds: number): Promise<void> {
    if (!this.#hasHeard && !this.signal.aborted) {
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
    for (let waited = 0; this.#hasHeard && waited < LONGEST_SETTLING; waited += QUIET_TIME) {
      this.#hasHeard = false;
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
    this.hear();
  }
}

function within({ least, most }: { least: number; most: number }, value: number): number {
  return Math.min(Math.max(value, least), most);
}

export async function watch(request: Params<"watch">, signal: AbortSignal): Promise<Mark> {
  const { since } = request;
  const lookout = new Lookout(signal);
  let cost = 0;

  async function look(echoes = 0): Promise<Mark> {
    const started = performance.now();
    const files = await stateOf(request, signal, since ? lookout.include : () => {});
    cost = performance.now() - started;
    return { state: `${DAEMON} ${workersNews} ${files}`, time: Date.now(), echoes };
  }

  if (!since) return look();
  const life = within(MARK_LIFE, REST_FACTOR * (Date.now() - since.time));
  const expiry = performance.now() + life;
  try {
    let mark = await look(since.echoes + 1);
    if (mark.state !== since.state) {
      if (since.echoes < FREE_ECHOES) return mark;
      // No pass runs now, so an event is somebody else's doing, and ends the pause.
      await lookout.pause(within(ECHO_PAUSE, ECHO_PAUSE.least * 2 ** (since.echoes - FREE_ECHOES)));
      return await look(mark.echoes);
    }
    listeners.add(lookout.hear);
    while (mark.state === since.state && performance.now() < expiry) {
      await lookout.pause(Math.max(SHORTEST_POLL, REST_FACTOR * cost));
      mark = await look();
    }
    return mark;
  } finally {
    listeners.delete(lookout.hear);
    lookout.close();
  }
}
