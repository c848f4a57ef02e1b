// The private directory that holds the daemon's socket and log.
import { lstatSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { Failure, NoDaemon, codeOf, messageOf } from "./failure";
import { BUILD, PROGRAM_DIRECTORY } from "./programs";

// Node 20 silently cuts a longer socket path short, and macOS allows less than Linux.
const MAX_DIRECTORY_BYTES = 70;

/** How long a worker that is no longer wanted has for its timers, writes and children. */
export const TIME_TO_FINISH = 5000;
/** How long its `exit` handlers have after that. */
export const TIME_TO_EXIT = 2000;

/** How long a daemon may take to start, and so how long its lock is good for. */
export const LONGEST_START = 30_000;

export interface Runtime {
  directory: string;
  socket: string;
  lock: string;
  log: string;
}

/** FNV-1a, because loading node:crypto would add to the start of every client. */
function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(36);
}

/** After `su`, and often under WSL, XDG_RUNTIME_DIR names what is absent or another user's. */
function isOwn(path: string, uid: number): boolean {
  try {
    return isAbsolute(path) && statSync(path).uid === uid;
  } catch {
    return false;
  }
}

/** Not under TMPDIR, which differs between one user's shells and may be removed with any of them. */
function chooseDirectory(uid: number): string {
  const { XDG_RUNTIME_DIR = "" } = process.env;
  const directory = isOwn(XDG_RUNTIME_DIR, uid) ? join(XDG_RUNTIME_DIR, "keg") : `/tmp/keg-${uid}`;
  return Buffer.byteLength(directory) <= MAX_DIRECTORY_BYTES
    ? directory
    : `/tmp/keg-${uid}-${shortHash(directory)}`;
}

function whyUnusable(directory: string, uid: number): string | undefined {
  try {
    mkdirSync(directory, { mode: 0o700 });
  } catch (error) {
    if (codeOf(error) !== "EEXIST") return messageOf(error);
  }
  const stats = lstatSync(directory);
  if (stats.isSymbolicLink()) return "it is a symbolic link";
  if (!stats.isDirectory()) return "it is not a directory";
  if (stats.uid !== uid) return "it belongs to another user";
  const mode = (stats.mode & 0o777).toString(8);
  return mode === "700" ? undefined : `its mode is ${mode}, not 700`;
}

/** Makes the directory if need be. Throws unless it is the user's own and closed to others. */
export function openRuntime(): Runtime {
  if (!process.getuid) throw new Failure("keg", "Native Windows is not supported yet. Use WSL.");
  const uid = process.getuid();
  const directory = chooseDirectory(uid);
  const reason = whyUnusable(directory, uid);
  if (reason) {
    throw new NoDaemon(
      `Cannot use the runtime directory ${directory}: ${reason}. Remove it, or set XDG_RUNTIME_DIR.`,
    );
  }
  // Each build of each install has its own daemon, so they never fight and an old one idles out.
  const stem = join(directory, `${BUILD.slice(0, 10)}-${shortHash(PROGRAM_DIRECTORY)}`);
  return { directory, socket: `${stem}.sock`, lock: `${stem}.lock`, log: join(directory, "log") };
}

/** The sockets of all the user's daemons, whichever build they are. */
export function allSockets(directory: string): string[] {
  return readdirSync(directory)
    .filter((name) => name.endsWith(".sock"))
    .map((name) => join(directory, name));
}

/** Holds the daemon's process id and its socket's inode, for when it does not answer. */
export function pidFileOf(socket: string): string {
  return socket.replace(/sock$/, "pid");
}

/** This file exists while a daemon's reaper runs, and so while any of its workers may. */
export function reaperFileOf(directory: string, pid: number): string {
  return join(directory, `${pid}.reaper`);
}

export function allReapers(directory: string): { pid: number; file: string }[] {
  return readdirSync(directory)
    .filter((name) => /^[1-9]\d*\.reaper$/.test(name))
    .map((name) => ({ pid: parseInt(name), file: join(directory, name) }));
}

/** Whether there is such a process of this user's. */
export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Unlike `!isRunning`, this is false for another user's process. */
export function hasEnded(pid: number): boolean {
  try {
    return !process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === "ESRCH";
  }
}
