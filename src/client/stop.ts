// Stopping daemons, also those that no longer answer.
import { readFileSync, rmSync, statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { allSockets, openRuntime, pidFileOf } from "../runtime";
import { Connection } from "./connection";

/** A daemon that works has nothing to do first but end its workers. */
const LONGEST_STOP = 3000;

/** Its id counts only beside the very socket that it made, on which something still listens. */
function kill(socket: string): void {
  try {
    const [pid = 0, inode] = readFileSync(pidFileOf(socket), "utf8").split(" ").map(Number);
    // The daemon leads a group, with its workers in it.
    if (pid > 1 && inode === statSync(socket).ino) process.kill(-pid, "SIGKILL");
  } catch {
    // It has ended after all, or is of a build that left no id. Without a socket it ends itself.
  }
  for (const path of [socket, pidFileOf(socket)]) rmSync(path, { force: true });
}

async function stop(socket: string): Promise<void> {
  const connection = await Connection.open(socket);
  if (!connection) return;
  const hasClosed = (): Promise<boolean> =>
    Promise.race([connection.closed.then(() => true), sleep(LONGEST_STOP, false, { ref: false })]);
  connection.send("stop", {});
  if (await hasClosed()) return;
  kill(socket);
  await hasClosed();
  connection.close();
}

/** Stops all the daemons of a runtime directory, and settles once they are gone. */
export async function stopAll(directory: string = openRuntime().directory): Promise<void> {
  await Promise.all(allSockets(directory).map(stop));
}
