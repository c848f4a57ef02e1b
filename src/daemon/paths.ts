// Linting and searching many files, each with its own package's config.
import { readFile, readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { Failure, cancelled, headline, messageOf } from "../failure";
import { exists } from "../project/directories";
import type { Served } from "../project/target";
import type { LintResult, Params } from "../protocol";
import { toText } from "../text/vim-buffer";
import { MAX_INPUT_BYTES, TOO_LARGE } from "../wire";
import type { Context, Document } from "./context";
import { findTarget, lint } from "./tools";

/** All that ESLint can be set up for. Its config then decides. */
const LINTABLE = /\.([cm]?[jt]sx?|vue|svelte|astro|json[c5]?|mdx?|css|html|ya?ml|graphql|gql)$/;
const NEVER_ENTERED = ["node_modules", ".git"];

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

/** Gives the files of each directory in turn. Like ESLint, it follows no link to a directory. */
async function* directoriesIn(directory: string): AsyncGenerator<string[]> {
  const entries = await readdir(directory, { withFileTypes: true });
  entries.sort((a, b) => (a.name < b.name ? -1 : 1));
  yield entries
    .filter((entry) => !entry.isDirectory() && LINTABLE.test(entry.name))
    .map(({ name }) => join(directory, name));
  for (const entry of entries) {
    if (entry.isDirectory() && !NEVER_ENTERED.includes(entry.name)) {
      yield* directoriesIn(join(directory, entry.name));
    }
  }
}

class Run {
  /** By cause, so that a broken config is told once rather than for each file. */
  readonly failures = new Set<string>();
  readonly targets = new Map<string, Served>();
  whySkipped = "The config ignores all files there.";

  constructor(private readonly context: Context) {}

  async attempt<T>(action: () => Promise<T>, file = ""): Promise<T | undefined> {
    if (this.context.signal.aborted) throw cancelled();
    try {
      return await action();
    } catch (error) {
      const isOfFile = error instanceof Failure && ["syntax", "request"].includes(error.kind);
      this.failures.add((isOfFile ? `${file}: ` : "") + headline(messageOf(error)));
      return undefined;
    }
  }

  /** Takes files of one directory, and keeps those that ESLint lints. */
  async add(files: string[]): Promise<void> {
    if (!files[0]) return;
    const target = findTarget("eslint", this.context, files[0]);
    if ("skipped" in target) {
      if (target.isRefused) this.failures.add(target.skipped);
      return void (this.whySkipped = target.skipped);
    }
    const spec = { ...target.spec, purpose: "paths" } as const;
    const [here, there] = [dirname(files[0]), dirname(target.file)];
    const rebased = files.map((file) => there + file.slice(here.length));
    const { pool } = this.context;
    for (const file of await pool.call(spec, "covered", { files: rebased }, this.context)) {
      this.targets.set(here + file.slice(there.length), { spec, file });
    }
  }

  async addPath(path: string): Promise<void> {
    if (!exists(path)) throw new Error(`No such file: ${basename(path)}, in ${dirname(path)}`);
    if (!(await stat(path)).isDirectory()) return this.add([path]);
    for await (const files of directoriesIn(path)) await this.attempt(() => this.add(files));
  }
}

async function readSource(file: string): Promise<string> {
  const stats = await stat(file);
  if (!stats.isFile()) throw new Failure("request", "It is not a regular file.");
  if (stats.size > MAX_INPUT_BYTES) throw new Failure("request", TOO_LARGE);
  return readFile(file, "utf8");
}

export async function visitFiles(
  context: Context,
  { paths, unsaved = [], unsent = {} }: Selection,
  visit: Visit,
): Promise<Survey> {
  const run = new Run(context);
  const buffers = new Map(unsaved.map((buffer) => [buffer.file, toText(buffer)]));
  for (const path of paths) {
    const within = [...buffers.keys()].filter((file) => `${file}/`.startsWith(join(path, "/")));
    if (!buffers.has(path)) await run.attempt(() => run.addPath(path));
    for (const file of within) await run.attempt(() => run.add([file]));
  }

  const { targets, failures } = run;
  for (const [file, reason] of Object.entries(unsent)) {
    targets.delete(file);
    failures.add(`${file}: ${reason}`);
  }
  for (const [file, target] of targets) {
    const read = async (): Promise<string> => buffers.get(file) ?? readSource(file);
    await run.attempt(async () => visit({ file, text: await read() }, target, targets.size), file);
  }
  if (targets.size === 0 && failures.size === 0) failures.add(run.whySkipped);
  return { files: targets.size, failures: [...failures] };
}

/** Tells of each file as its result comes, in the order of the walk. */
export function lintFiles(
  context: Context,
  selection: Selection,
  onLinted: (linted: Linted, total: number) => void,
): Promise<Survey> {
  return visitFiles(context, selection, async (document, target, total) => {
    const result = await lint(context, document, target);
    onLinted({ ...document, result }, total);
  });
}
