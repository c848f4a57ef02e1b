// The files that some paths stand for, package by package. Each package's own ESLint or xo searches
// it, so a directory that its config ignores is never entered.
import { lstatSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { exists, realPath, statOf, upwards } from "../../project/directories";
import type { Served, Target } from "../../project/target";
import type { EditorSpec } from "../../protocol/worker";
import { ignoresReachDown } from "./find";
import { linterIn, linterOf } from "./find-linter";
import type { Walk } from "./walk";

/** The most directories in one request, which an editor's has to wait for. */
const SEARCH_SIZE = 100;

/** A path by the name that the user knows, and by its worker's. */
export interface Found {
  name: string;
  path: string;
}

/** Files of one worker, in the order in which its command would take them. */
export interface Package {
  spec: EditorSpec;
  files: Found[];
}

interface Directory extends Found {
  /** What the search found, each subdirectory of the same worker in its place. */
  contents: (Found | Directory)[];
  /** Where the search began, if a command that is run there applies its ignores to this package. */
  outer?: Outer;
}

interface Outer extends Found {
  spec: EditorSpec;
}

/** What is to be done for one worker. */
interface Work {
  spec: EditorSpec;
  directories: Directory[];
  /** Files that no search of this worker's has found. */
  named: Found[];
}

const keyOf = (spec: EditorSpec): string => JSON.stringify(spec);

function filesOf(entry: Found | Directory): Found[] {
  return "contents" in entry ? entry.contents.flatMap(filesOf) : [entry];
}

/** The name under `to` of a path under `from`. */
function moved(path: string, from: string, to: string): string {
  return join(to, path.slice(from.length));
}

/** Under eslintrc the search follows links to directories, and would go round until it fails. */
function leadsBack(directory: string): boolean {
  if (!statOf(directory, lstatSync)?.isSymbolicLink()) return false;
  const real = realPath(directory);
  return upwards(dirname(directory)).some((above) => realPath(above) === real);
}

export class PackageSearch {
  readonly #pending = new Map<string, Work>();
  readonly #linters = new Map<string, Target | undefined>();
  readonly #seen = new Set<string>();

  /** `newFiles` are below the paths, and not yet on the disk. */
  constructor(
    private readonly walk: Walk,
    private readonly newFiles: string[],
  ) {}

  /** How many more packages are known of. */
  get pending(): number {
    return this.#pending.size;
  }

  /** One package is dealt with before the next is searched, so that no worker has to start twice. */
  async *packagesOf(paths: string[]): AsyncGenerator<Package> {
    for (const path of paths) await this.walk.attempt(() => this.#begin(path), [path]);
    for (const [key, work] of this.#pending) {
      this.#pending.delete(key);
      await this.#search(work);
      const found = [...(await this.#covered(work)), ...work.directories.flatMap(filesOf)];
      const files = found.filter(({ name }) => !this.#seen.has(name) && this.#seen.add(name));
      if (files.length > 0) yield { spec: work.spec, files };
    }
  }

  async #begin(path: string): Promise<void> {
    if (statOf(path)?.isDirectory()) return this.#enter(join(path, "."));
    if (!exists(path) && !this.newFiles.includes(path)) {
      throw new Error(`No such file: ${basename(path)}, in ${dirname(path)}`);
    }
    this.walk.directories.add(dirname(path));
    const target = linterOf(this.walk.context, path);
    if (this.#isServed(target)) this.#workOf(target).named.push({ name: path, path: target.file });
  }

  #isServed(target: Target | undefined): target is Served {
    if (!target || "spec" in target) return target !== undefined;
    if (target.isRefused) this.walk.failures.add(target.skipped);
    this.walk.whySkipped = target.skipped;
    return false;
  }

  #workOf({ spec }: Served): Work {
    const key = keyOf(spec);
    const work = this.#pending.get(key) ?? { spec, directories: [], named: [] };
    this.#pending.set(key, work);
    return work;
  }

  async #linterIn(name: string): Promise<Target | undefined> {
    if (!this.#linters.has(name)) {
      this.walk.directories.add(name);
      const find = (): Target => linterIn(this.walk.context, name);
      this.#linters.set(name, await this.walk.attempt(find, [name]));
    }
    return this.#linters.get(name);
  }

  /** Queues a directory for its worker. Where no tool runs, it looks for packages further down. */
  async #enter(name: string, outer?: Outer): Promise<void> {
    const target = await this.#linterIn(name);
    if (this.#isServed(target)) {
      const path = dirname(target.file);
      return void this.#workOf(target).directories.push({ name, path, outer, contents: [] });
    }
    // What a refused config ignores is not known.
    if (!target || target.isRefused || target.isIgnored) return;
    for (const entry of await readdir(name, { withFileTypes: true }).catch(() => [])) {
      const isEntered = entry.isDirectory() && !/^(node_modules|\.git)$/.test(entry.name);
      if (isEntered) await this.#enter(join(name, entry.name), outer);
    }
  }

  async #search({ spec, directories }: Work): Promise<void> {
    const queue = [...directories];
    while (queue.length > 0) {
      const some = queue.splice(0, SEARCH_SIZE);
      const names = some.map(({ name }) => name);
      const search = async (): Promise<Found[][]> =>
        this.#withoutOuterIgnores(spec, some, await this.#entriesOf(spec, some));
      const found = await this.walk.attempt(search, names);
      for (const [index, directory] of some.entries()) {
        for (const entry of found?.[index] ?? []) {
          const below = await this.#place(spec, directory, entry);
          if (below) queue.push(below);
        }
      }
    }
  }

  async #entriesOf(spec: EditorSpec, directories: Directory[]): Promise<Found[][]> {
    const args = { directories: directories.map(({ path }) => path) };
    const results = await this.walk.call(spec, "search", args);
    return directories.map((directory, index) => {
      const { paths = [], failure } = results[index] ?? {};
      if (failure) this.walk.failures.add(failure);
      return paths.map((path) => ({ name: moved(path, directory.path, directory.name), path }));
    });
  }

  /** Gives a subdirectory that the same worker is to search. */
  async #place(spec: EditorSpec, parent: Directory, found: Found): Promise<Directory | undefined> {
    const { name, path } = found;
    const isDirectory = path.endsWith("/");
    const directory = isDirectory ? name.slice(0, -1) : dirname(name);
    if (directory === parent.name) return void parent.contents.push(found);
    if (basename(directory) === ".git" || (isDirectory && leadsBack(directory))) return undefined;
    const target = await this.#linterIn(directory);
    const isOwn = target && "spec" in target && keyOf(target.spec) === keyOf(spec);
    if (isOwn && !isDirectory) return void parent.contents.push(found);
    if (isOwn) {
      const below = { name: directory, path: path.slice(0, -1), outer: parent.outer, contents: [] };
      return (parent.contents.push(below), below);
    }
    if (isDirectory) {
      const outer = ignoresReachDown(spec)
        ? { spec, name: parent.name, path: parent.path }
        : undefined;
      await this.#enter(directory, parent.outer ?? outer);
    } else if (this.#isServed(target)) {
      this.#workOf(target).named.push({ name, path: join(dirname(target.file), basename(name)) });
    }
    return undefined;
  }

  async #withoutOuterIgnores(
    { cwd }: EditorSpec,
    directories: Directory[],
    found: Found[][],
  ): Promise<Found[][]> {
    const ignored = new Set<Found>();
    for (const outer of new Set(directories.map((each) => each.outer))) {
      if (!outer || outer.spec.cwd === cwd) continue;
      const entries = found.filter((_, index) => directories[index]?.outer === outer).flat();
      const byPath = new Map(
        entries.map((each) => [moved(each.name, outer.name, outer.path), each]),
      );
      const args = { paths: [...byPath.keys()] };
      const paths = new Set(await this.walk.call(outer.spec, "ignoredInPackages", args));
      for (const [path, entry] of byPath) if (paths.has(path)) ignored.add(entry);
    }
    return found.map((entries) => entries.filter((each) => !ignored.has(each)));
  }

  async #covered({ spec, directories, named }: Work): Promise<Found[]> {
    const all = [...named];
    for (const name of directories.length > 0 ? this.newFiles : []) {
      const target = await this.#linterIn(dirname(name));
      if (target && "spec" in target && keyOf(target.spec) === keyOf(spec)) {
        all.push({ name, path: join(dirname(target.file), basename(name)) });
      }
    }
    if (all.length === 0) return [];
    const args = { files: all.map(({ path }) => path) };
    const names = all.map(({ name }) => name);
    const ask = (): Promise<string[]> => this.walk.call(spec, "covered", args);
    const covered = new Set(await this.walk.attempt(ask, names));
    return all.filter(({ path }) => covered.has(path));
  }
}
