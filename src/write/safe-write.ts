// Every file of the user's that keg writes is written here. At each instruction the file holds its
// old text or its new one, or else a backup does.
import { isUtf8 } from "node:buffer";
import { randomBytes } from "node:crypto";
import fs, { type Stats } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { digest } from "../digest";
import { codeOf, messageOf } from "../failure";

export interface Write {
  path: string;
  text: string;
  /** The hash of the content that `text` was made from; `null` if there must be no file yet. */
  basis?: string | null;
}

/** These say that a file cannot be replaced by another, although it may be written. */
const NOT_REPLACEABLE = /^(EACCES|EPERM|EROFS|EBUSY|EXDEV|EINVAL)$/;

/** These stand for an open file, which whoever opened it would go on writing after a rename. */
const DESCRIPTOR = /^\/(dev\/(std\w+$|fd\/)|proc\/\w+\/fd\/)/;

const TOKEN = randomBytes(4).toString("hex");
let created = 0;

/** Where a plain write would land, even through a link to a file that is not there yet. */
function destinationOf(path: string): string {
  if (!fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
  return destinationOf(resolve(fs.realpathSync.native(dirname(path)), fs.readlinkSync(path)));
}

function checkBasis(content: Buffer | undefined, { basis, text }: Write): void {
  if (basis === undefined) return;
  // Its text was read with bytes replaced, so the new text lacks them.
  if (basis !== null && content && !isUtf8(content)) throw new Error("it is not valid UTF-8");
  if ((content ? digest(content) : null) === basis) return;
  // A run meets one file twice if it has two names.
  if (basis !== null && content?.toString() === text) return;
  throw new Error(basis ? "it has changed on disk since it was read" : "it exists already");
}

/** Creates a file that nobody else knows of, and leaves none if that fails. */
function createIn(directory: string, name: string, content: string | Buffer, mode: number): string {
  const path = join(directory, `.keg-${TOKEN}${created++}-${name}`);
  const descriptor = fs.openSync(path, "wx", mode);
  try {
    try {
      fs.writeFileSync(descriptor, content);
    } finally {
      fs.closeSync(descriptor);
    }
  } catch (error) {
    fs.unlinkSync(path);
    throw error;
  }
  return path;
}

/** Gives a new file that is ready to take the old one's place. */
function successorOf(path: string, write: Write, old: Stats | undefined): string {
  const fresh = createIn(dirname(path), "new", write.text, old ? 0o600 : 0o666);
  try {
    if (old) {
      fs.chownSync(fresh, old.uid, old.gid);
      fs.chmodSync(fresh, old.mode & 0o7777);
    }
    // As late as can be, to leave another writer the least time.
    checkBasis(old || fs.existsSync(path) ? fs.readFileSync(path) : undefined, write);
    return fresh;
  } catch (error) {
    fs.unlinkSync(fresh);
    throw error;
  }
}

function backUp(path: string, content: Buffer): string {
  const name = `${basename(path).slice(-50)}.backup`;
  try {
    return createIn(dirname(path), name, content, 0o600);
  } catch {
    return createIn(tmpdir(), name, content, 0o600);
  }
}

/** Never truncates first, so the old text's blocks are still there to take it back. */
function overwrite(path: string, content: Buffer): void {
  const descriptor = fs.openSync(path, "r+");
  try {
    fs.writeFileSync(descriptor, content);
    fs.ftruncateSync(descriptor, content.length);
  } finally {
    fs.closeSync(descriptor);
  }
}

function writeInPlace(path: string, write: Write): void {
  const old = fs.readFileSync(path);
  checkBasis(old, write);
  const backup = backUp(path, old);
  try {
    overwrite(path, Buffer.from(write.text));
  } catch (error) {
    try {
      overwrite(path, old);
    } catch {
      throw new Error(`${messageOf(error)}. Its old text is in ${backup}`, { cause: error });
    }
    fs.unlinkSync(backup);
    throw error;
  }
  fs.unlinkSync(backup);
}

/** The last step of a write, and what to do if it fails. */
interface Renaming {
  from: string;
  to: string;
  recover: (error: unknown) => void;
}

/** Does all of a write but its renaming, if it needs one. */
function prepare(write: Write): Renaming | void {
  const old = fs.statSync(write.path, { throwIfNoEntry: false });
  // A device or a pipe, such as /dev/null, has no text to lose and must stay what it is.
  if ((old && !old.isFile()) || DESCRIPTOR.test(write.path)) {
    return fs.writeFileSync(write.path, write.text);
  }
  const to = destinationOf(write.path);
  // A rename asks only the directory for leave.
  if (old) fs.closeSync(fs.openSync(to, fs.constants.O_WRONLY));
  if (old && old.nlink > 1) return writeInPlace(to, write);

  function fallBack(error: unknown): void {
    if (!old || !NOT_REPLACEABLE.test(codeOf(error) ?? "")) throw error;
    writeInPlace(to, write);
  }
  try {
    const from = successorOf(to, write, old);
    return { from, to, recover: (error) => (fs.unlinkSync(from), fallBack(error)) };
  } catch (error) {
    fallBack(error);
  }
}

/** Leaves mode, owner and links as a plain write would. Its caller holds signals off meanwhile. */
export function writeSafelySync(write: Write): void {
  const renaming = prepare(write);
  try {
    if (renaming) fs.renameSync(renaming.from, renaming.to);
  } catch (error) {
    renaming?.recover(error);
  }
}

/** The same. A rename takes as long as all the rest, so the next write can begin meanwhile. */
export async function writeSafely(write: Write): Promise<void> {
  const renaming = prepare(write);
  if (renaming) await fs.promises.rename(renaming.from, renaming.to).catch(renaming.recover);
}
