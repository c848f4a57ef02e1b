// The files that `prettier --write` takes below some paths. Its own search cannot be used: it spans
// one install only, and fails on a directory that it cannot read, even an ignored one.
import { readdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { cancelled, describeUnlessCancelled } from "../../failure";
import { isScratch } from "../../freshness/inputs";
import { NEVER_ENTERED, realPath, statOf } from "../../project/directories";
import { versionNumber } from "../../project/install";
import type { Target } from "../../project/target";
import type { Problem } from "../../protocol/public";
import type { EditorSpec } from "../../protocol/worker";
import { type Context, findTarget } from "../context";
import { ReadDirectories } from "../read-directories";
import { isInScope } from "../script-paths";
import type { FilesToFormat } from "../tool";
import { findPrettier } from "./find";

/** The most files in one request to a worker, which a save may have to wait for. */
const BATCH_SIZE = 200;

interface Candidate {
  /** This is the path by which the user knows it. */
  name: string;
  /** This is the path that the worker gets, with links resolved. */
  file: string;
  isNamed: boolean;
}

/** Prettier 3 passes over links. */
function followsLinks(target: Target | undefined): boolean {
  const version = target && "spec" in target && target.spec.install.version;
  return Boolean(version && versionNumber(version) < 3);
}

class Search {
  /** These are kept by cause, so that a broken config is reported once and not for each file. */
  readonly failures = new Set<string>();

  readonly directories = new ReadDirectories();
  readonly problems = new Map<string, Problem>();

  constructor(
    private readonly context: Context,
    private readonly checks: boolean,
  ) {}

  async filesAt(path: string): Promise<string[]> {
    const stats = statOf(path);
    this.directories.add(dirname(path));
    if (!stats) return [];
    const isNamed = !stats.isDirectory();
    const names = isNamed ? [path] : await this.#walk(path, []);
    names.sort((a, b) => a.localeCompare(b));

    const workers = new Map<string, { spec: EditorSpec; candidates: Candidate[] }>();
    for (const name of names) {
      const target = await this.#targetOf(name);
      if (!target) continue;
      if ("skipped" in target) {
        if (target.isRefused) this.failures.add(target.skipped);
        continue;
      }
      if (!isInScope(target, path)) continue;
      const key = JSON.stringify(target.spec);
      const worker = workers.get(key) ?? { spec: target.spec, candidates: [] };
      worker.candidates.push({ name, file: target.file, isNamed });
      workers.set(key, worker);
    }
    const taken = new Set<string>();
    for (const { spec, candidates } of workers.values()) {
      for (const name of await this.#ask(spec, candidates)) taken.add(name);
    }
    return names.filter((name) => taken.has(name));
  }

  #fail(error: unknown): undefined {
    this.failures.add(describeUnlessCancelled(error));
  }

  async #targetOf(path: string): Promise<Target | undefined> {
    // Other requests must get their turn.
    await nextTurn();
    if (this.context.signal.aborted) throw cancelled();
    try {
      return findTarget({ find: findPrettier }, this.context, path);
    } catch (error) {
      return this.#fail(error);
    }
  }

  /** `above` has the real paths of the directories on the way here, since a link may lead back. */
  async #walk(directory: string, above: string[]): Promise<string[]> {
    const real = realPath(directory);
    if (above.includes(real)) return [];
    const inside = await this.#targetOf(join(directory, "<any>"));
    if (inside && "isIgnored" in inside) {
      // A pattern such as `src/*` leaves room for exceptions. One that names the directory does not.
      const whole = await this.#targetOf(join(directory, "/"));
      if (whole && "skipped" in whole && whole.skipped === inside.skipped) return [];
    }
    this.directories.add(directory);
    const entries = await readdir(directory, { withFileTypes: true }).catch((error) => {
      if (inside && "spec" in inside) this.#fail(error);
      return [];
    });
    const files = [];
    for (const entry of entries) {
      if (NEVER_ENTERED.test(entry.name) || isScratch(entry.name)) continue;
      const path = join(directory, entry.name);
      const kind = entry.isSymbolicLink() && followsLinks(inside) ? statOf(path) : entry;
      if (kind?.isFile()) files.push([path]);
      if (kind?.isDirectory()) files.push(await this.#walk(path, [...above, real]));
    }
    return files.flat();
  }

  async #ask(spec: EditorSpec, candidates: Candidate[]): Promise<string[]> {
    const context = { ...this.context, isBulk: true };
    const names = [];
    try {
      for (let start = 0; start < candidates.length; start += BATCH_SIZE) {
        const files = candidates.slice(start, start + BATCH_SIZE);
        const verdicts = await context.pool.call(spec, "wouldFormat", { files }, context);
        const taken = files.filter((_file, index) => verdicts[index]);
        names.push(...taken.map(({ name }) => name));
        while (this.checks && taken.length > 0) {
          const args = { files: taken.map(({ file }) => file) };
          const problems = await context.pool.call(spec, "checkSaved", args, context);
          for (const [index, { name }] of taken.splice(0, problems.length).entries()) {
            if (problems[index]) this.problems.set(name, problems[index]);
          }
        }
      }
    } catch (error) {
      this.#fail(error);
    }
    return names;
  }
}

/** Gives the files in Prettier's order. One that links give several names has only its first. */
export async function prettierFiles(
  context: Context,
  paths: string[],
  { checks } = { checks: false },
): Promise<FilesToFormat> {
  const search = new Search(context, checks);
  const files = new Map<string, string>();
  for (const path of paths) {
    for (const file of await search.filesAt(path)) {
      const real = realPath(file);
      if (!files.has(real)) files.set(real, file);
    }
  }
  const { problems } = search;
  const kept = [...files.values()].filter((file) => !checks || problems.has(file));
  return {
    files: kept,
    failures: [...search.failures],
    total: files.size,
    problems,
    directories: search.directories.list(),
  };
}
