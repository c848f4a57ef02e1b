// Removes what is left of deleted files and dead daemons from the store, log and runtime directory.
import { readdirSync, rmSync } from "node:fs";
import { createConnection } from "node:net";
import { join } from "node:path";
import { tryLock } from "../setup/lock";
import { codeOf } from "./failure";
import { pruneLog } from "./log";
import { LONGEST_START, type Runtime, allReapers, isRunning, pidFileOf } from "./runtime";
import { pruneStore } from "./store/directory";

const OF_A_DAEMON = /^(.*)\.(sock|pid|lock(\.break)*)$/;

/** A daemon that hangs, even with a full queue of connections, is not dead. */
function isDead(socket: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = createConnection(socket, () => (probe.destroy(), resolve(false)));
    probe.on("error", (error) => resolve(/^(ECONNREFUSED|ENOENT)$/.test(codeOf(error) ?? "")));
  });
}

/** Only the holder of the lock starts a daemon, so none can come while its files are removed. */
async function removeIfDead(stem: string): Promise<void> {
  const socket = `${stem}.sock`;
  tryLock(`${stem}.lock.break`, LONGEST_START)?.();
  const release = tryLock(`${stem}.lock`, LONGEST_START);
  try {
    if (!release || !(await isDead(socket))) return;
    for (const path of [pidFileOf(socket), socket]) rmSync(path, { force: true });
  } finally {
    release?.();
  }
}

async function pruneRuntime({ directory, log }: Runtime, keptSince: Date): Promise<void> {
  for (const { pid, file } of allReapers(directory)) {
    if (!isRunning(pid)) rmSync(file, { force: true });
  }
  pruneLog(log, keptSince);
  const stems = new Set(
    readdirSync(directory).flatMap((name) => OF_A_DAEMON.exec(name)?.[1] ?? []),
  );
  await Promise.allSettled([...stems].map((stem) => removeIfDead(join(directory, stem))));
}

/** Never fails: what is left is tried again next time. The log's lines from `keptSince` on stay. */
export async function prune(runtime?: Runtime, keptSince: Date = new Date()): Promise<void> {
  pruneStore(process.env);
  if (runtime) await pruneRuntime(runtime, keptSince).catch(() => {});
}
