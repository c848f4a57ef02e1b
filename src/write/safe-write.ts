// Every file of the user's that keg writes is written here. An existing file is written in place,
// as the tools do it, so all but its content stays. Meanwhile a backup holds its old text.
import { isUtf8 } from "node:buffer";
import { randomBytes } from "node:crypto";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { digest } from "../digest";
import { codeOf, messageOf } from "../failure";
import { type Entry, type Writer, openJournal, thisWriter } from "../recovery/journal";
import { checkLeftovers, remove } from "../recovery/leftovers";

export interface Write {
  path: string;
  text: string;
  /** The hash of the content that `text` was made from; `null` if there must be no file yet. */
  expectedHash?: string | null;
}

/** These stand for an open file, which belongs to whoever opened it. */
const DESCRIPTOR = /^\/(dev\/(std\w+$|fd\/)|proc\/\w+\/fd\/)/;
/** Another run's write of a file takes far less than a millisecond, unless that run is stopped. */
const LONGEST_WAIT = 2000;

const TOKEN = randomBytes(4).toString("hex");
/** These are read now, before a worker's recorders could take them for inputs of the tool. */
const env = { HOME: process.env.HOME ?? "", XDG_STATE_HOME: process.env.XDG_STATE_HOME ?? "" };
let created = 0;
let writer: Writer | undefined;
let journal: string | undefined;

/** Where a plain write would land, even through a link to a file that is not there yet. */
function destinationOf(path: string): string {
  const directory = fs.realpathSync.native(dirname(path));
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink
    ? destinationOf(resolve(directory, fs.readlinkSync(path)))
    : join(directory, basename(path));
}

function checkUnchanged(
  old: Buffer | undefined,
  fresh: Buffer,
  expectedHash: Write["expectedHash"],
): void {
  if (expectedHash === undefined) return;
  // Its text was read with bytes replaced, so the new text lacks them.
  if (expectedHash !== null && old && !isUtf8(old)) throw new Error("it is not valid UTF-8");
  if ((old ? digest(old) : null) === expectedHash) return;
  // A run meets one file twice if it has two names.
  if (expectedHash !== null && old?.equals(fresh)) return;
  throw new Error(expectedHash ? "it has changed on disk since it was read" : "it exists already");
}

/** Gives the entry's file, which also keeps other runs from `path`, unless there is no journal. */
function enter(entry: Entry): string | undefined {
  const text = JSON.stringify({ ...entry, writer: (writer ??= thisWriter()) });
  const name = `${digest(entry.path).replaceAll("/", "_")}.json`;
  for (const deadline = Date.now() + LONGEST_WAIT; Date.now() < deadline;) {
    if (!(journal ??= openJournal(env))) return undefined;
    const file = join(journal, name);
    try {
      create(file, text, 0o600);
      return file;
    } catch (error) {
      if (codeOf(error) === "ENOENT") journal = undefined;
      // A full home is no reason to leave a project unfixed. The backup still protects the text.
      else if (codeOf(error) !== "EEXIST") return undefined;
    }
    const refusal = checkLeftovers(env, () => [entry.path]);
    if (refusal) throw refusal;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
  }
  throw new Error("another run is writing it");
}

/** Leaves no file of its own if it fails. */
function create(path: string, content: string | Buffer, mode: number): void {
  const descriptor = fs.openSync(path, "wx", mode);
  try {
    fs.writeFileSync(descriptor, content);
  } catch (error) {
    remove(path);
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

function nameBeside(path: string, ending: string): string {
  return `.keg-${TOKEN}${created++}-${[...basename(path)].slice(-50).join("")}.${ending}`;
}

/** Beside its file, a backup is on the same volume, and is moved and deleted with the project. */
function placeForBackup(path: string): string {
  try {
    fs.accessSync(dirname(path), fs.constants.W_OK);
    return dirname(path);
  } catch {
    return (journal ??= openJournal(env)) ?? tmpdir();
  }
}

/** Never truncates first, so the old text's blocks are still there to take it back. */
function writeInPlace(path: string, content: Buffer): void {
  const descriptor = fs.openSync(path, "r+");
  try {
    fs.writeFileSync(descriptor, content);
    fs.ftruncateSync(descriptor, content.length);
  } finally {
    fs.closeSync(descriptor);
  }
}

export function holds(path: string, content: Buffer): boolean {
  try {
    return fs.readFileSync(path).equals(content);
  } catch {
    return false;
  }
}

function replaceContent(path: string, fresh: Buffer, expectedHash: Write["expectedHash"]): void {
  const old = fs.readFileSync(path);
  checkUnchanged(old, fresh, expectedHash);
  const backup = join(placeForBackup(path), nameBeside(path, "backup"));
  const entry = { path, backup, hashes: [digest(old), digest(fresh)] };
  const entryFile = enter(entry);
  const leave = (): void => void (remove(backup), entryFile && remove(entryFile));
  try {
    create(backup, old, 0o600);
    // This is checked as late as possible, to leave another program the least time to write.
    if (!holds(path, old)) {
      if (holds(path, fresh)) return leave();
      throw new Error("it has changed on disk since it was read");
    }
  } catch (error) {
    leave();
    throw error;
  }
  try {
    writeInPlace(path, fresh);
  } catch (error) {
    try {
      if (!holds(path, old)) writeInPlace(path, old);
    } catch {
      abandon(entryFile, entry);
      throw new Error(`${messageOf(error)}. Its old text is in ${backup}`, { cause: error });
    }
    leave();
    throw error;
  }
  leave();
}

/** Lets other runs see at once what they would otherwise see when this process has ended. */
function abandon(file: string | undefined, entry: Entry): void {
  try {
    if (file) writeInPlace(file, Buffer.from(JSON.stringify(entry)));
  } catch {
    // The disk takes nothing more.
  }
}

/** A new file has nothing to keep, so it can appear whole. */
function createFile(path: string, content: Buffer, expectedHash: Write["expectedHash"]): void {
  checkUnchanged(undefined, content, expectedHash);
  const pending = join(dirname(path), nameBeside(path, "new"));
  const entryFile = enter({ path, backup: pending, hashes: [] });
  try {
    create(pending, content, 0o666);
    if (!fs.existsSync(path)) return fs.renameSync(pending, path);
  } finally {
    remove(pending);
    if (entryFile) remove(entryFile);
  }
  replaceContent(path, content, expectedHash);
}

/** The caller must defer signals meanwhile. */
export function writeSafelySync(write: Omit<Write, "text"> & { text: string | Buffer }): void {
  const { path, text, expectedHash } = write;
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  // A device or a pipe, such as /dev/null, has no text to lose and must stay what it is.
  if ((stats && !stats.isFile()) || DESCRIPTOR.test(path)) return fs.writeFileSync(path, text);
  (stats ? replaceContent : createFile)(destinationOf(path), Buffer.from(text), expectedHash);
}
