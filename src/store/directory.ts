// The store's directory, and the bound on its size. It holds one file for each project and tool.
import fs, { type Stats } from "node:fs";
import { isAbsolute, join } from "node:path";
import { exists, statOf } from "../project/directories";
import type { Environment } from "../protocol/public";

const MAX_BYTES = 256 * 1024 * 1024;
export const MAX_AGE = 30 * 24 * 60 * 60_000;
/** A temporary file of this age was left by a process that was killed. */
const LONGEST_WRITE = 60_000;
const LONGEST_HEADER = 8192;

export function storeDirectory(env: Environment): string | undefined {
  const { XDG_CACHE_HOME = "", HOME = "" } = env;
  if (isAbsolute(XDG_CACHE_HOME)) return join(XDG_CACHE_HOME, "keg/answers");
  const caches = process.platform === "darwin" ? "Library/Caches" : ".cache";
  return isAbsolute(HOME) ? join(HOME, caches, "keg/answers") : undefined;
}

export function isStoreOff(env: Environment): boolean {
  return env.KEG_CACHE === "0";
}

/** Under sudo, HOME may be another user's: nothing is made or believed there. */
function isOwn(path: string): boolean {
  const stats = statOf(path);
  return stats ? stats.uid === process.getuid?.() : isOwn(join(path, ".."));
}

/** Makes the directory if need be. False unless it is the user's own, and can be written to. */
export function prepareDirectory(directory: string): boolean {
  try {
    if (!isOwn(directory)) return false;
    fs.mkdirSync(directory, { recursive: true, mode: 0o700 });
    if (fs.statSync(directory).mode & 0o077) fs.chmodSync(directory, 0o700);
    fs.accessSync(directory, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function filesIn(directory: string): { path: string; stats: Stats }[] {
  const names = statOf(directory)?.isDirectory() ? fs.readdirSync(directory) : [];
  return names.flatMap((name) => {
    const [path, stats] = [join(directory, name), statOf(join(directory, name))];
    return stats ? { path, stats } : [];
  });
}

export function sizeOf(directory: string): number {
  return filesIn(directory).reduce((sum, { stats }) => sum + stats.size, 0);
}

export function clear(directory: string): void {
  for (const { path } of filesIn(directory)) fs.rmSync(path, { force: true, recursive: true });
}

/** The first line of each file, which tells whether it is still needed without reading the rest. */
export function headerFor(project: string): string {
  return `${JSON.stringify({ project })}\n`;
}

/** False too for a file of any other format, which may hold what this one must not. */
function hasProject(path: string): boolean {
  const [descriptor, start] = [fs.openSync(path, "r"), Buffer.alloc(LONGEST_HEADER)];
  try {
    fs.readSync(descriptor, start);
    const header = start.toString("utf8", 0, start.indexOf("\n"));
    return exists((JSON.parse(header) as { project: string }).project);
  } catch {
    return false;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Keeps the files that were written last, as many as fit, if their projects are still there. */
export function pruneStore(env: Environment): void {
  const directory = storeDirectory(env);
  let size = 0;
  try {
    const files = directory && isOwn(directory) ? filesIn(directory) : [];
    for (const { path, stats } of files.sort((a, b) => b.stats.mtimeMs - a.stats.mtimeMs)) {
      const age = Date.now() - stats.mtimeMs;
      const isNeeded = path.endsWith(".tmp")
        ? age < LONGEST_WRITE
        : age < MAX_AGE && stats.isFile() && hasProject(path);
      if (isNeeded && size + stats.size <= MAX_BYTES) size += stats.size;
      else fs.rmSync(path, { force: true, recursive: true });
    }
  } catch {
    // Another process has just removed a file, or the store is read-only. The next run tries again.
  }
}
