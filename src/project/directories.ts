import { readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/** A directory and those above it, nearest first. */
export function upwards(directory: string): string[] {
  const parent = dirname(directory);
  return parent === directory ? [directory] : [directory, ...upwards(parent)];
}

export function exists(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    // A file in the place of a directory, or no permission: nothing that a tool could use.
    return false;
  }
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
  return exists(path) ? realpathSync.native(path) : join(realPath(dirname(path)), basename(path));
}

export function readIfPresent(path: string): string | undefined {
  try {
    return exists(path) ? readFileSync(path, "utf8") : undefined;
  } catch {
    return undefined;
  }
}

export interface Manifest {
  name?: string;
  version?: string;
  eslintConfig?: unknown;
  prettier?: unknown;
  xo?: unknown;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

/** A package.json that is half edited is for the tools to complain about, so it counts as empty. */
export function readManifest(directory: string): Manifest | undefined {
  const text = readIfPresent(`${directory}/package.json`);
  if (text === undefined) return undefined;
  try {
    return (JSON.parse(text.replace(/^\uFEFF/, "")) as Manifest | null) ?? {};
  } catch {
    return {};
  }
}

export function listedRange(manifest: Manifest | undefined, name: string): string | undefined {
  return manifest?.dependencies?.[name] ?? manifest?.devDependencies?.[name];
}

export function listsPackage(manifest: Manifest | undefined, name: string): boolean {
  return listedRange(manifest, name) !== undefined;
}
