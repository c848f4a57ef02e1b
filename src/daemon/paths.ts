// Linting and searching many files, each with its own package's config.
import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { Failure, cancelled, headline, messageOf } from "../failure";
import { isScratch } from "../freshness/facts";
import { exists, readSource } from "../project/directories";
import type { Served } from "../project/target";
import type { LintResult } from "../protocol/public";
import type { Params } from "../protocol/requests";
import { toText } from "../text/vim-buffer";
import type { Context, Document } from "./context";
import { findTarget, lint, withSeverities } from "./tools";

const NEVER_ENTERED = ["node_modules", ".git"];
/** The most files in one request to a worker. */
const BATCH_SIZE = 500;

export type Selection = Pick<Params<"lint-paths">, "paths" | "unsaved" | "unsent">;

export interface Survey {
  files: number;
  /** Why files could not be searched or linted, once for each cause. */
  failures: string[];
}

export interface Linted {
  file: string;
  /** The text that was linted. It may be left empty where there is no problem. */
  text: string;
  result: LintResult;
}

type Visit = (document: Document, target: Served, total: number) => Promise<void>;

/** A file by the name that the user knows, and its worker. */
interface Found {
  name: string;
  target: Served;
  /** Equal for files of one worker. */
  worker: string;
}

/** Gives the files of each directory in turn. Like ESLint, it follows no link to a directory. */
async function* directoriesIn(directory: string): AsyncGenerator<string[]> {
  const entries = await readdir(directory, { withFileTypes: true });
  entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  yield entries
    .filter((entry) => !entry.isDirectory() && !isScratch(entry.name))
    .map(({ name }) => join(directory, name));
  for (const entry of entries) {
    if (entry.isDirectory() && !NEVER_ENTERED.includes(entry.name)) {
      yield* directoriesIn(join(directory, entry.name));
    }
  }
}

/** The files that some paths stand for. Each one's config decides whether it is linted. */
class Walk {
  readonly context: Context;
  readonly buffers: Map<string, string>;
  /** By cause, so that a broken config is told once rather than for each file. */
  readonly #failures = new Set<string>();
  #whySkipped = "The config ignores all files there.";

  constructor(
    context: Context,
    private readonly selection: Selection,
  ) {
    this.context = { ...context, isBulk: true };
    this.buffers = new Map(selection.unsaved?.map((buffer) => [buffer.file, toText(buffer)]));
  }

  fail(error: unknown, file: string): void {
    // A stopped daemon must not pass off half a list as the whole.
    if (error instanceof Failure && error.kind === "cancelled") throw error;
    const isOfFile = error instanceof Failure && ["syntax", "request"].includes(error.kind);
    this.#failures.add((isOfFile ? `${file}: ` : "") + headline(messageOf(error)));
  }

  async attempt<T>(action: () => Promise<T>, file = ""): Promise<T | undefined> {
    if (this.context.signal.aborted) throw cancelled();
    return action().catch((error) => void this.fail(error, file));
  }

  survey(files: Found[]): Survey {
    if (files.length === 0 && this.#failures.size === 0) this.#failures.add(this.#whySkipped);
    return { files: files.length, failures: [...this.#failures] };
  }

  async find(): Promise<Found[]> {
    const { paths, unsent = {} } = this.selection;
    const named = new Set([...paths, ...this.buffers.keys()]);
    const found = new Map<string, Found>();
    const add = (files: string[]): void =>
      this.#targetsOf(files).forEach((each) => found.set(each.name, each));
    for (const path of paths) {
      if (!this.buffers.has(path)) await this.attempt(() => this.#walk(path, add));
      const within = [...this.buffers.keys()].filter((file) =>
        `${file}/`.startsWith(join(path, "/")),
      );
      for (const file of within) add([file]);
    }
    for (const [file, reason] of Object.entries(unsent)) {
      found.delete(file);
      this.#failures.add(`${file}: ${reason}`);
    }

    const byWorker = new Map<string, Found[]>();
    for (const each of found.values()) {
      if (!byWorker.get(each.worker)?.push(each)) byWorker.set(each.worker, [each]);
    }
    const covered = new Set<string>();
    for (const group of byWorker.values()) {
      const [{ target }] = group as [Found];
      for (let start = 0; start < group.length; start += 4 * BATCH_SIZE) {
        const files = group
          .slice(start, start + 4 * BATCH_SIZE)
          .map((each) => ({ file: each.target.file, isNamed: named.has(each.name) }));
        const kept = await this.attempt(() =>
          this.context.pool.call(target.spec, "covered", { files }, this.context),
        );
        if (!kept) break;
        for (const file of kept) covered.add(file);
      }
    }
    return [...found.values()].filter(({ target }) => covered.has(target.file));
  }

  async #walk(path: string, add: (files: string[]) => void): Promise<void> {
    if (!exists(path)) throw new Error(`No such file: ${basename(path)}, in ${dirname(path)}`);
    if (!(await stat(path)).isDirectory()) return add([path]);
    for await (const files of directoriesIn(path)) {
      if (this.context.signal.aborted) return;
      add(files);
    }
  }

  /** Takes files of one directory. */
  #targetsOf(files: string[]): Found[] {
    if (!files[0]) return [];
    try {
      const target = findTarget("eslint", this.context, files[0]);
      if ("skipped" in target) {
        if (target.isRefused) this.#failures.add(target.skipped);
        this.#whySkipped = target.skipped;
        return [];
      }
      const { spec } = target;
      const [here, there, worker] = [dirname(files[0]), dirname(target.file), JSON.stringify(spec)];
      return files.map((name) => ({
        name,
        worker,
        target: { spec, file: there + name.slice(here.length) },
      }));
    } catch (error) {
      this.fail(error, files[0]);
      return [];
    }
  }
}

export async function visitFiles(
  context: Context,
  selection: Selection,
  visit: Visit,
): Promise<Survey> {
  const walk = new Walk(context, selection);
  const files = await walk.find();
  for (const { name: file, target } of files) {
    const read = (): Document => ({ file, text: walk.buffers.get(file) ?? readSource(file) });
    await walk.attempt(async () => visit(read(), target, files.length), file);
  }
  return walk.survey(files);
}

/** Tells of each file as its result comes, in the order of the walk. */
export async function lintFiles(
  context: Context,
  selection: Selection,
  onLinted: (linted: Linted, total: number) => void,
): Promise<Survey> {
  const walk = new Walk(context, selection);
  const files = await walk.find();
  /** After a batch has failed, its files go singly until the one at fault is found. */
  let isSearching = false;

  /** Gives how many files it has dealt with. */
  async function lintFrom(start: number, { name, target, worker }: Found): Promise<number> {
    const text = walk.buffers.get(name);
    if (text !== undefined) {
      const result = await lint(walk.context, { file: name, text }, target);
      onLinted({ file: name, text, result }, files.length);
      return 1;
    }
    // The first goes alone too, so that there is something to see as soon as the config has loaded.
    const next = files.slice(start, start + (isSearching || start === 0 ? 1 : BATCH_SIZE));
    const end = next.findIndex((each) => each.worker !== worker || walk.buffers.has(each.name));
    const batch = end < 0 ? next : next.slice(0, end);
    const args = { files: batch.map((each) => each.target.file) };
    const results = await context.pool
      .call(target.spec, "lintSaved", args, walk.context)
      .catch((error) => {
        isSearching = batch.length > 1;
        if (isSearching) return [];
        throw error;
      });
    results.forEach((each, index) => {
      const file = batch[index]?.name ?? "";
      if ("error" in each) return walk.fail(Failure.from(each.error), file);
      const problems = withSeverities(each.result.problems, context.options.severity);
      onLinted({ file, text: each.text, result: { ...each.result, problems } }, files.length);
    });
    return results.length;
  }

  for (let start = 0, first; (first = files[start]);) {
    const from = first;
    start += (await walk.attempt(() => lintFrom(start, from), from.name)) ?? 1;
  }
  return walk.survey(files);
}
