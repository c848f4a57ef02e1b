// The journal has an entry for each write under way, so the next run finds what a killed one left.
// An entry is a file that holds paths and hashes, and no text.
import fs from "node:fs";
import { hostname, tmpdir } from "node:os";
import { isAbsolute, join } from "node:path";
import { statOf } from "../project/directories";
import type { Environment } from "../protocol/public";
import { hasEnded } from "../runtime";

export interface Writer {
  host: string;
  pid: number;
  start?: string;
}

export interface Entry {
  /** The real path of the file. */
  path: string;
  /** The file that holds its old text, or all of its text if it is new. */
  backup: string;
  /** These are of the old text and the new. A new file has none, since it is never half written. */
  hashes: string[];
  /** This is absent if the writer still runs, but could not put the old text back. */
  writer?: Writer;
}

/** Only its age tells that another machine's write is over. */
const LONGEST_WRITE = 60_000;
/** An entry that is still empty at this age belongs to a run that was killed before it began. */
const LONGEST_EMPTY = 1000;

/** The second directory is for a user whose home cannot be written to. */
function directoriesOf({ XDG_STATE_HOME = "", HOME = "" }: Environment): string[] {
  const state = isAbsolute(XDG_STATE_HOME) ? XDG_STATE_HOME : join(HOME, ".local/state");
  const fallback = join(tmpdir(), `keg-writes-${process.getuid?.()}`);
  return [join(state, "keg/writes"), fallback].filter((path) => isAbsolute(path));
}

function isPrivate(directory: string): boolean {
  const stats = statOf(directory, fs.lstatSync);
  return !!stats?.isDirectory() && stats.uid === process.getuid?.() && !(stats.mode & 0o077);
}

/** Under sudo, HOME may be another user's, in which nothing is made. */
function mayCreate(path: string): boolean {
  const stats = statOf(path);
  if (!stats) return mayCreate(join(path, ".."));
  return stats.uid === process.getuid?.() || path === tmpdir();
}

/** Gives the directory for new entries, unless none can be made. */
export function openJournal(env: Environment): string | undefined {
  return directoriesOf(env).find((directory) => {
    try {
      if (mayCreate(directory)) fs.mkdirSync(directory, { recursive: true, mode: 0o700 });
      fs.accessSync(directory, fs.constants.W_OK);
      return isPrivate(directory);
    } catch {
      return false;
    }
  });
}

/** On Linux this tells a process from a later one with its id, and from its own zombie. */
function startOf(pid: number): string | undefined {
  try {
    const fields = fs.readFileSync(`/proc/${pid}/stat`, "utf8").replace(/.*\) /s, "").split(" ");
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

export function thisWriter(): Writer {
  return { host: hostname(), pid: process.pid, start: startOf(process.pid) };
}

const ageOf = (file: string): number => Date.now() - fs.statSync(file).mtimeMs;

function isUnderWay(file: string, { host, pid, start }: Writer): boolean {
  if (host !== hostname()) return ageOf(file) < LONGEST_WRITE;
  return start === undefined ? !hasEnded(pid) : start === startOf(pid);
}

/** The backups of files in closed directories are here too. */
function entriesIn(directory: string): string[] {
  try {
    const names = isPrivate(directory) ? fs.readdirSync(directory) : [];
    return names.filter((name) => name.endsWith(".json")).map((name) => join(directory, name));
  } catch {
    return [];
  }
}

function readIfUnfinished(file: string): Entry | undefined {
  try {
    const text = fs.readFileSync(file, "utf8");
    if (!text && ageOf(file) > LONGEST_EMPTY) fs.unlinkSync(file);
    const entry = JSON.parse(text) as Entry;
    if (entry.writer && isUnderWay(file, entry.writer)) return undefined;
    // Its writer may have finished, and ended, since it was read.
    return fs.readFileSync(file, "utf8") === text ? entry : undefined;
  } catch {
    // It has just gone, or is just being made.
    return undefined;
  }
}

/** The entries of writes that nobody is going to finish, by their files. */
export function unfinishedWrites(env: Environment): [file: string, entry: Entry][] {
  return directoriesOf(env)
    .flatMap((directory) => entriesIn(directory))
    .flatMap((file) => {
      const entry = readIfUnfinished(file);
      return entry ? [[file, entry]] : [];
    });
}
