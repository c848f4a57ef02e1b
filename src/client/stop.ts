// This stops daemons, including those that no longer answer.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { statOf } from "../project/directories";
import {
  TIME_TO_EXIT,
  TIME_TO_FINISH,
  allReapers,
  allSockets,
  isRunning,
  openRuntime,
  pidFileOf,
} from "../runtime";
import { Connection } from "./connection";

/** A daemon that works gives up its socket at once. */
const TIME_TO_ANSWER = 3000;
/** It then waits for its workers, as its reaper does if it is killed. */
const TIME_TO_END = TIME_TO_FINISH + TIME_TO_EXIT + 1000;
const POLL_INTERVAL = 50;

/** A process id is trusted only while the socket is the one that this process made. */
function daemonBehind(socket: string): number | undefined {
  try {
    const [pid = 0, inode] = readFileSync(pidFileOf(socket), "utf8").split(" ").map(Number);
    return pid > 1 && inode === statOf(socket)?.ino ? pid : undefined;
  } catch {
    return undefined;
  }
}

async function stop(socket: string): Promise<void> {
  const connection = await Connection.open(socket);
  if (!connection) return;
  const daemon = daemonBehind(socket);
  const closesWithin = (time: number): Promise<boolean> =>
    Promise.race([connection.closed.then(() => true), sleep(time, false, { ref: false })]);
  connection.send("stop", {});
  if (await closesWithin(TIME_TO_ANSWER)) return;
  const hasSocket = existsSync(socket) && daemonBehind(socket) === daemon;
  if (!hasSocket && (await closesWithin(TIME_TO_END))) return;

  try {
    // On a full disk it left no id. Without a socket it ends itself, if it ever runs again.
    if (daemon) process.kill(daemon, "SIGKILL");
  } catch {
    // It has ended after all.
  }
  for (const path of hasSocket ? [socket, pidFileOf(socket)] : []) rmSync(path, { force: true });
  await closesWithin(TIME_TO_ANSWER);
  connection.close();
}

/** Stops all the daemons of a runtime directory. Settles once they and their workers are gone. */
export async function stopAll(directory: string = openRuntime().directory): Promise<void> {
  // The reapers are listed first, and include those of daemons that were killed or are stopping.
  const reapers = allReapers(directory);
  await Promise.all(allSockets(directory).map(stop));
  const deadline = Date.now() + TIME_TO_END;
  for (const { pid, file } of reapers) {
    while (existsSync(file) && isRunning(pid) && Date.now() < deadline) await sleep(POLL_INTERVAL);
    rmSync(file, { force: true });
  }
}
