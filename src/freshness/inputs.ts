// An input is something that code has read, and the value that it got. It is checked by reading it
// again. Inputs are plain data, so they can go to another thread or process, or be stored.
import fs, { type Dirent, type Stats } from "node:fs";
import { digest } from "../digest";
import { statOf } from "../project/directories";
import { type Resolution, resolveAnew } from "./resolutions";

/** The coarsest timestamps in use (FAT's) tick every two seconds. */
const CLOCK_TICK = 2000;
/** Vim's swap, backup and undo files, its test of a directory, and keg's own temporary files. */
const SCRATCH = /^(\..*\.(sw[a-p]|swx|swpx|un~)|.*~|4913|\.keg-.*)$/;

export type InputKind =
  /** Whether it is a file, a directory or absent, its permissions, and where its links lead. */
  | "presence"
  /** What a symbolic link says. */
  | "link"
  /** Its size and time of change. */
  | "details"
  | "content"
  | "listing"
  /** The fields of a package.json that Node's loader and keg go by. */
  | "manifest"
  /** Which packages a node_modules directory has, and where their links lead. */
  | "packages"
  /** What a native resolver says of a specifier, from this path. */
  | "resolution"
  /** The date, here and in UTC. */
  | "day";

export interface InputKey {
  kind: InputKind;
  path: string;
  resolution?: Resolution;
}

export interface Input extends InputKey {
  value: string;
  /** The inode, size and times, if the file is old enough that any edit would change them. */
  stamp?: [number, number, number, number];
}

/** An input's value as its readers knew it, and as it is. */
export interface Change extends InputKey {
  before: string;
  after: string;
}

export const TODAY: InputKey = { kind: "day", path: "the day" };
export const ABSENT = "absent";
export const NOT_A_FILE = "not a file";
/** A value that starts with this is the stamp itself, and not a hash. */
const STAMPED = "#";

export function isScratch(name: string): boolean {
  return SCRATCH.test(name);
}

export function isInstalled(path: string): boolean {
  return path.includes("/node_modules/");
}

/** Whether an input of this kind can change with the names in its path, which is a directory. */
export function concernsNames(kind: InputKind): boolean {
  return kind === "listing" || kind === "packages" || kind === "resolution";
}

/** A listing's names end in a slash where they are directories. */
export function namesIn(listing: string): string[] {
  return listing === ABSENT || listing === "" ? [] : listing.split("\0");
}

export function toListing(names: string[]): string {
  return [...new Set(names)].sort().join("\0");
}

export function toPresence(isDirectory: boolean, realPath: string, mode = 0o600): string {
  // New files differ in the rest of their mode, as an editor's umask has it.
  return `${isDirectory ? "directory" : `file ${(mode & 0o700).toString(8)}`} ${realPath}`;
}

function entriesOf(path: string): Dirent[] {
  return fs.readdirSync(path, { withFileTypes: true });
}

function listedNames(entry: Dirent): string[] {
  if (isScratch(entry.name)) return [];
  if (entry.isDirectory()) return [`${entry.name}/`];
  // Code that lists files often passes over links, so a file that becomes a link has changed.
  return entry.isFile() ? [entry.name] : [entry.name, `${entry.name}/.`];
}

const READ: Record<
  Exclude<InputKind, "link" | "resolution" | "day">,
  (path: string, stats: Stats) => string
> = {
  presence: (path, stats) =>
    toPresence(stats.isDirectory(), fs.realpathSync.native(path), stats.mode),
  details: (_path, { size, mtimeMs }) => `${size} ${mtimeMs}`,
  // Reading a pipe or a device would take its data from the real reader.
  content: (path, stats) => (stats.isFile() ? digest(fs.readFileSync(path)) : NOT_A_FILE),
  manifest(path) {
    const text = fs.readFileSync(path, "utf8").replace(/^\uFEFF/, "");
    const { name, type, main, exports, imports, keg } = JSON.parse(text) as Record<string, unknown>;
    return digest(JSON.stringify([name, type, main, exports, imports, keg]));
  },
  listing: (path) => toListing(entriesOf(path).flatMap(listedNames)),
  packages(path) {
    const describe = (entry: Dirent): string =>
      entry.isSymbolicLink()
        ? `${entry.name} ${fs.readlinkSync(`${path}/${entry.name}`)}`
        : entry.name;
    const packages = entriesOf(path).filter(({ name }) => !name.startsWith("."));
    return toListing(packages.map(describe));
  },
};

function linkAt(path: string): string {
  try {
    return fs.readlinkSync(path);
  } catch {
    return ABSENT;
  }
}

function dayOf(date: Date): string {
  return `${date.toDateString()} ${date.getUTCDate()} ${date.getTimezoneOffset()}`;
}

/** Reads the present value, in the form of the old one if that is given. Hooks must be bypassed. */
export function observe(key: InputKey & Partial<Input>): Input {
  const { kind, path, resolution } = key;
  if (kind === "link") return { kind, path, value: linkAt(path) };
  if (kind === "day") return { kind, path, value: dayOf(new Date()) };
  if (kind === "resolution")
    return { kind, path, resolution, value: resolveAnew(path, resolution) };
  const stats = statOf(path);
  if (!stats) return { kind, path, value: ABSENT };

  const { ino, size, mtimeMs, ctimeMs } = stats;
  // A second edit within the same tick would leave the stamp as it is.
  const isSettled = Date.now() - Math.max(mtimeMs, ctimeMs) > CLOCK_TICK;
  const stamp: Input["stamp"] = isSettled ? [ino, size, mtimeMs, ctimeMs] : undefined;
  // Packages are large and seldom touched, so hashing their files would cost more than it saves.
  const needsNoHash = key.value?.startsWith(STAMPED) ?? isInstalled(path);
  if (kind === "content" && stamp && needsNoHash) {
    return { kind, path, value: STAMPED + stamp.join(), stamp };
  }
  try {
    return { kind, path, value: READ[kind](path, stats), stamp };
  } catch {
    return { kind, path, value: "unreadable" };
  }
}

/** This costs one `stat` for most kinds. False does not yet mean that the input has changed. */
export function surelyHolds(input: Input): boolean {
  const { kind, path, stamp, value } = input;
  if (kind === "link" || kind === "resolution" || kind === "day")
    return observe(input).value === value;
  const stats = statOf(path);
  if (!stats) return value === ABSENT;
  return (
    stamp !== undefined &&
    stamp[3] === stats.ctimeMs &&
    stamp[2] === stats.mtimeMs &&
    stamp[1] === stats.size &&
    stamp[0] === stats.ino
  );
}

export function holds(input: Input): boolean {
  return surelyHolds(input) || observe(input).value === input.value;
}
