import { type Stats, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Failure, messageOf } from "../failure";
import { MAX_INPUT_BYTES, TOO_LARGE } from "../wire";

/** No search of keg's enters a directory with one of these names. */
export const NEVER_ENTERED = /^(node_modules|\.(git|hg|jj|sl|svn))$/;

/** A directory and those above it, nearest first. */
export function upwards(directory: string): string[] {
  const parent = dirname(directory);
  return parent === directory ? [directory] : [directory, ...upwards(parent)];
}

export function isWithin(path: string, directory: string): boolean {
  return `${path}/`.startsWith(join(directory, "/"));
}

/** What one request has found out about the disk so far. */
export type DiskMemo = Map<string, unknown>;
let memo: DiskMemo | undefined;

/** All tools look for much the same files. Within `action`, the disk is asked once about each. */
export function withMemo<T>(known: DiskMemo, action: () => T): T {
  const outer = memo;
  memo = known;
  try {
    return action();
  } finally {
    memo = outer;
  }
}

export function once<T>(question: string, ask: () => T): T {
  if (!memo) return ask();
  if (!memo.has(question)) memo.set(question, ask());
  return memo.get(question) as T;
}

export function statOf(path: string, stat = statSync): Stats | undefined {
  try {
    const ask = (): Stats | undefined => stat(path, { throwIfNoEntry: false });
    return memo && stat === statSync ? once(path, ask) : ask();
  } catch {
    // A file is in the place of a directory, or access is denied, so no tool could use it.
    return undefined;
  }
}

export function exists(path: string): boolean {
  return statOf(path) !== undefined;
}

/** The first of `names` in the nearest of `directories` that has any. */
export function findNearest(directories: string[], names: string[]): string | undefined {
  for (const directory of directories) {
    const name = names.find((name) => exists(`${directory}/${name}`));
    if (name) return join(directory, name);
  }
  return undefined;
}

/** Resolves the links in as much of a path as exists. */
export function realPath(path: string): string {
  if (!exists(path)) return join(realPath(dirname(path)), basename(path));
  return once(`real ${path}`, () => realpathSync.native(path));
}

/** Throws for what would hold up the daemon, and with it every project: a pipe, or a huge file. */
export function readIfPresent(path: string): string | undefined {
  const stats = statOf(path);
  if (stats?.isFIFO()) throw new Failure("request", `${path} is a pipe, not a file.`);
  if (!stats?.isFile()) return undefined;
  if (stats.size > MAX_INPUT_BYTES) throw new Failure("request", `${path}: ${TOO_LARGE}`);
  try {
    return once(`text ${path}`, () => readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

/** Reads a file to lint. Errors leave out its name, which the caller adds. */
export function readSource(file: string): string {
  const stats = statOf(file);
  if (stats && !stats.isFile()) throw new Failure("request", "It is not a regular file.");
  if (stats && stats.size > MAX_INPUT_BYTES) throw new Failure("request", TOO_LARGE);
  try {
    return readFileSync(file, "utf8");
  } catch (error) {
    throw new Failure("request", messageOf(error));
  }
}

/** The directory that holds the outermost `node_modules` in a path, if there is one. */
export function installerOf(file: string): string | undefined {
  const end = file.indexOf("/node_modules/");
  return end < 0 ? undefined : file.slice(0, end) || "/";
}

export interface Manifest {
  name?: string;
  version?: string;
  type?: string;
  packageManager?: unknown;
  eslintConfig?: unknown;
  prettier?: unknown;
  stylelint?: unknown;
  xo?: unknown;
  scripts?: Record<string, string>;
  volta?: { extends?: unknown };
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
  keg?: { stateless?: unknown };
}

function parseManifest(text: string): Manifest {
  return (JSON.parse(text.replace(/^\uFEFF/, "")) as Manifest | null) ?? {};
}

/** A package.json that is half edited counts as empty. See `whyUnreadable`. */
export function readManifest(directory: string): Manifest | undefined {
  const text = readIfPresent(`${directory}/package.json`);
  if (text === undefined) return undefined;
  try {
    return once(`manifest ${directory}`, () => parseManifest(text));
  } catch {
    return {};
  }
}

/** Says so if a package.json that does not parse has this key, and so may be asking for a tool. */
export function whyUnreadable(directory: string, key: string): string | undefined {
  const path = join(directory, "package.json");
  const text = readIfPresent(path);
  try {
    if (text?.includes(`"${key}"`)) parseManifest(text);
    return undefined;
  } catch (error) {
    return `${path} is not valid JSON: ${messageOf(error).replace(/\s+/g, " ")}`;
  }
}

export function listedRange(manifest: Manifest | undefined, name: string): string | undefined {
  return manifest?.dependencies?.[name] ?? manifest?.devDependencies?.[name];
}

export function listsPackage(manifest: Manifest | undefined, name: string): boolean {
  return listedRange(manifest, name) !== undefined;
}
