// Stopping daemons, also those that no longer answer.
import { readFileSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { TIME_TO_EXIT, TIME_TO_FINISH, allSockets, openRuntime, pidFileOf } from "../runtime";
import { statOf } from "../project/directories";
import { Connection } from "./connection";

/** A daemon that works gives up its socket at once. */
const TIME_TO_ANSWER = 3000;
/** It then waits for its workers, as its reaper does if it is killed. */
const TIME_TO_END = TIME_TO_FINISH + TIME_TO_EXIT + 1000;
const POLL_INTERVAL = 50;

function signal(id: number, name: NodeJS.Signals | 0): boolean {
  try {
    return id > 1 && process.kill(id, name);
  } catch {
    return false;
  }
}

/** The ids count only beside the very socket that the daemon made, on which it still listens. */
function processesBehind(socket: string, inode: number | undefined): number[] {
  try {
    const [pid = 0, made, reaper = 0] = readFileSync(pidFileOf(socket), "utf8")
      .split(" ")
      .map(Number);
    return made === inode ? [pid, reaper] : [];
  } catch {
    // The disk was full as it started. Without a socket it ends itself.
    return [];
  }
}

async function stop(socket: string): Promise<void> {
  const inode = statOf(socket)?.ino;
  const connection = await Connection.open(socket);
  if (!connection) return;
  const ids = processesBehind(socket, inode);
  const [daemon = 0, reaper = 0] = ids;
  const closesWithin = (time: number): Promise<boolean> =>
    Promise.race([connection.closed.then(() => true), sleep(time, false, { ref: false })]);
  connection.send("stop", {});
  if (await closesWithin(TIME_TO_ANSWER)) return;
  // A successor's socket may have the same inode, but then the ids differ.
  const hasSocket = inode === statOf(socket)?.ino && processesBehind(socket, inode)[0] === ids[0];
  if (!hasSocket && (await closesWithin(TIME_TO_END))) return;

  signal(daemon, "SIGKILL");
  for (const path of hasSocket ? [socket, pidFileOf(socket)] : []) rmSync(path, { force: true });
  await closesWithin(TIME_TO_ANSWER);
  connection.close();
  const deadline = Date.now() + TIME_TO_END;
  while (signal(reaper, 0) && Date.now() < deadline) await sleep(POLL_INTERVAL);
}

/** Stops all the daemons of a runtime directory, and settles once they are gone. */
export async function stopAll(directory: string = openRuntime().directory): Promise<void> {
  await Promise.all(allSockets(directory).map(stop));
}
