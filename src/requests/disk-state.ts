// Hashes the state of a project's files, whichever tool they are for.
import { createHash } from "node:crypto";
import { type Dirent, lstatSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, dirname, join } from "node:path";
import { cancelled } from "../failure";
import { isScratch } from "../freshness/inputs";
import { NEVER_ENTERED, exists, isWithin, realPath, statOf, upwards } from "../project/directories";
import { whyGitIgnores } from "../project/ignore-files";
import { surroundingsOf } from "../project/surroundings";
import type { Params } from "../protocol/requests";
import { isSetupFile } from "../tools";

/** These are written all the time, by keg or other programs, and no rule reads them. */
const NOISE = /^\.(git|hg|jj|sl|svn|\w+cache|DS_Store|keg-.*)$|\.(log|tsbuildinfo)$/;
/** Only these names count in the directories above a package, where much else may be going on. */
const SETUP = /^(\.pnp|[jt]sconfig|package|yarn\.lock|node_modules$|\.gitignore$)/;
/** Some file systems count time in steps this long. */
const COARSEST_TICK = 2000;

/** Is given each directory before it is read, and which names in it count. */
export type OnDirectory = (directory: string, counts: (name: string) => boolean) => void;

async function entriesOf(directory: string): Promise<Dirent[]> {
  // It has gone, or is not the user's to read.
  const entries = await readdir(directory, { withFileTypes: true }).catch(() => []);
  return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
}

function stampOf(path: string): string {
  const stats = statOf(path);
  if (!stats) return "absent";
  const { ino, size, mtimeMs, ctimeMs } = stats;
  // A second write within the tick would leave the same times, so the tick's end is a change too.
  const isUnsure = ctimeMs % 1000 === 0 && Math.abs(Date.now() - ctimeMs) < COARSEST_TICK;
  return [ino, size, mtimeMs, ctimeMs, isUnsure].join();
}

/** A file's problems depend on what it imports, so its whole package counts. */
function topsOf(paths: string[]): string[] {
  const packageOf = (path: string): string =>
    upwards(path).find((each) => each !== homedir() && exists(`${each}/package.json`)) ?? path;
  const tops = [...new Set(paths.map((path) => packageOf(join(path, "."))))];
  // The walk from an outer package might not reach an inner one, as behind a link.
  const isReached = (top: string, outer: string): boolean =>
    outer !== top &&
    isWithin(top, outer) &&
    upwards(top).every((each) => each.length <= outer.length || isEntered(each));
  return tops.filter((top) => !tops.some((outer) => isReached(top, outer)));
}

function isEntered(path: string): boolean {
  return !NEVER_ENTERED.test(basename(path)) && !statOf(path, lstatSync)?.isSymbolicLink();
}

function isIgnored(directory: string): boolean {
  try {
    return whyGitIgnores(`${directory}/`) !== undefined;
  } catch {
    // This decides only the order.
    return false;
  }
}

function withAncestors(directories: string[]): Set<string> {
  const all = new Set<string>();
  for (let each of directories) for (; !all.has(each); each = dirname(each)) all.add(each);
  return all;
}

/**
 * Differs once a file in the packages of `paths`, or a config above them, has changed. Of their
 * directories, those count that the last pass has read in, or all if that is not known. The state
 * differs too where that choice does, so a pass that reads in a new one is followed by another.
 */
export async function stateOf(
  { paths, except = [], directories: read, since }: Params<"watch">,
  signal: AbortSignal,
  onDirectory?: OnDirectory,
): Promise<string> {
  const hash = createHash("sha1");
  const add = (path: string): void => void hash.update(`${path}\0${stampOf(path)}\0`);
  const counts = (path: string): boolean =>
    !NOISE.test(basename(path)) &&
    !isScratch(basename(path)) &&
    !except.some((each) => isWithin(path, each));
  const tops = topsOf(paths);
  const needed = read && withAncestors(read);
  const unwatched = new Set(tops.flatMap((top) => [...surroundingsOf(top)]));

  for (const directory of new Set(tops.flatMap((top) => upwards(dirname(top))))) {
    const isSetup = (name: string): boolean =>
      (SETUP.test(name) || isSetupFile(name)) && counts(join(directory, name));
    const leadsToTop = (name: string): boolean =>
      tops.some((top) => isWithin(top, join(directory, name)));
    if (!unwatched.has(directory))
      onDirectory?.(directory, (name) => isSetup(name) || leadsToTop(name));
    for (const { name } of await entriesOf(directory)) {
      if (isSetup(name)) add(join(directory, name));
    }
  }
  for (const top of tops) {
    if (!statOf(top)?.isDirectory()) add(top);
    const real = realPath(top);
    // Watches may run out, so what Git ignores comes last. The first pass does not wait for it.
    const [usual, ignored]: [string[], string[]] = [[top], []];
    // Each list grows as it is gone through. No link to a directory is followed.
    for (const directories of since ? [usual, ignored] : [usual]) {
      for (const directory of directories) {
        if (signal.aborted) throw cancelled();
        onDirectory?.(directory, (name) => counts(join(directory, name)));
        for (const entry of await entriesOf(directory)) {
          const path = join(directory, entry.name);
          if (!entry.isDirectory() || NEVER_ENTERED.test(entry.name)) {
            if (counts(path)) add(path);
            continue;
          }
          // The next pass may want to enter a new one.
          if (counts(path)) hash.update(`${path}/\0`);
          if (!needed) (directories === ignored || isIgnored(path) ? ignored : usual).push(path);
          else if (needed.has(join(real, path.slice(top.length)))) usual.push(path);
        }
      }
    }
  }
  return hash.digest("base64");
}
