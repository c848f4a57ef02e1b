// Ends a worker and all that it has started. Each worker leads a process group, and each of its
// detached children another. They get time to end by themselves, then SIGTERM, then SIGKILL.
import { type ChildProcess, spawn } from "node:child_process";
import type { Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { log } from "../log";
import { TIME_TO_EXIT, TIME_TO_FINISH } from "../runtime";

const POLL_INTERVAL = 10;
/** The id of a group that has ended is forgotten long before the system can use it again. */
const PRUNE_INTERVAL = 1000;

/** This script ends the groups if the daemon is killed. Each line that it reads lists them all. */
const REAPER = `
while read -r line; do groups=$line; done
signal() {
  left=
  for group in $groups; do kill "-$1" "-$group" && left="$left $group"; done
  groups=$left
  [ -n "$groups" ] || exit 0
}
allow() {
  seconds=$1
  while signal 0; [ "$seconds" -gt 0 ]; do sleep 1; seconds=$((seconds - 1)); done
}
allow "$1"; signal TERM; allow "$2"; signal KILL`;

const all = new Set<ProcessGroups>();
let reaper: ChildProcess | undefined;

/** Starts the reaper unless it runs, and gives its process id. */
export function startReaper(): number | undefined {
  if (reaper) return reaper.pid;
  const seconds = [TIME_TO_FINISH, TIME_TO_EXIT].map((time) => String(time / 1000));
  reaper = spawn("/bin/sh", ["-c", REAPER, "keg-reaper", ...seconds], {
    cwd: "/",
    env: { PATH: `/usr/bin:/bin:${process.env.PATH}` },
    detached: true,
    stdio: ["pipe", "ignore", "ignore"],
  });
  reaper.on("error", () => log("Could not start the reaper")).unref();
  (reaper.stdin as Socket | null)?.on("error", () => {}).unref();
  return reaper.pid;
}

function tellReaper(): void {
  startReaper();
  reaper?.stdin?.write(`${[...all].flatMap(({ ids }) => [...ids]).join(" ")}\n`);
}

/** Settles when every worker that has been started is gone, with all that it started. */
export async function allEnded(): Promise<void> {
  await Promise.all([...all].map((groups) => groups.end()));
}

export class ProcessGroups {
  readonly ids = new Set<number>();
  #pruneTimer?: NodeJS.Timeout;
  #ended?: Promise<void>;

  constructor(leader: number | undefined) {
    all.add(this);
    this.add(leader ?? 0);
  }

  add(id: number): void {
    // To `kill`, 0 and -1 mean this process's own group and every process.
    if (!(id > 1)) return;
    this.ids.add(id);
    if (this.ids.size > 1)
      this.#pruneTimer ??= setInterval(() => this.#signal(0), PRUNE_INTERVAL).unref();
    tellReaper();
  }

  end(timeToFinish: number = TIME_TO_FINISH): Promise<void> {
    return (this.#ended ??= this.#end(timeToFinish));
  }

  async #end(timeToFinish: number): Promise<void> {
    await this.#allow(timeToFinish);
    this.#signal("SIGTERM");
    await this.#allow(TIME_TO_EXIT);
    this.#signal("SIGKILL");
    clearInterval(this.#pruneTimer);
    all.delete(this);
    tellReaper();
  }

  async #allow(time: number): Promise<void> {
    const deadline = performance.now() + time;
    do {
      this.#signal(0);
      // This waits even after the last has gone, since its report of another group may be in the
      // pipe.
      await sleep(POLL_INTERVAL);
    } while (this.ids.size > 0 && performance.now() < deadline);
  }

  #signal(signal: NodeJS.Signals | 0): void {
    for (const id of this.ids) {
      try {
        process.kill(-id, signal);
      } catch {
        this.ids.delete(id);
        tellReaper();
      }
    }
  }
}
