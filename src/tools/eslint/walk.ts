// A walk is one pass over many files, each with its own package's config.
import { Failure, cancelled, describeUnlessCancelled, kindOf } from "../../failure";
import { exists, isWithin } from "../../project/directories";
import type { Summary } from "../../protocol/private";
import type { Call, CallArgs, CallResult, EditorSpec } from "../../protocol/worker";
import { toText } from "../../text/vim-buffer";
import type { Context } from "../context";
import { ReadDirectories } from "../read-directories";
import type { Selection } from "../tool";
import type { Batch } from "./calls";
import { type Found, type Package, PackageSearch } from "./packages";
import { Remembered } from "./remembered";

/** The most files in one request to a worker. */
const BATCH_SIZE = 500;

export class Walk {
  readonly context: Context;
  readonly buffers: Map<string, string>;
  /** These are kept by cause, so that a broken config is reported once and not for each file. */
  readonly failures = new Set<string>();
  /** The files and directories on which ESLint has failed. */
  readonly failed = new Set<string>();
  readonly directories = new ReadDirectories();
  /** How many failures there have been, repeated ones included. */
  errors = 0;
  /** How many files there are. While packages are left to search, it is an estimate. */
  total = 0;
  whySkipped = "The config ignores all files there.";
  readonly #remembered?: Remembered;

  constructor(
    context: Context,
    private readonly selection: Selection,
    { remembers = false } = {},
  ) {
    this.context = { ...context, isBulk: true };
    if (remembers) this.#remembered = new Remembered(this.context, this.directories);
    this.buffers = new Map(selection.unsaved?.map((buffer) => [buffer.file, toText(buffer)]));
  }

  /** Gives what `ask` gave for this question before, if the package is unchanged. */
  answer<T>(
    spec: EditorSpec,
    question: unknown,
    ask: (context: Context) => Promise<T>,
    texts?: unknown[],
  ): Promise<T> {
    return this.#remembered?.answer(spec, question, ask, texts) ?? ask(this.context);
  }

  call<C extends Call>(spec: EditorSpec, call: C, args: CallArgs<C>): Promise<CallResult<C>> {
    return this.answer(spec, [call, args], (context) =>
      context.pool.call(spec, call, args, context),
    );
  }

  async attempt<T>(action: () => T, paths: string[]): Promise<Awaited<T> | undefined> {
    if (this.context.signal.aborted) throw cancelled();
    try {
      return await action();
    } catch (error) {
      return void this.#noteError(error, paths);
    }
  }

  summary(): Summary {
    return { files: this.total, failures: [...this.failures], whyNone: this.whySkipped };
  }

  async *packages(): AsyncGenerator<Package> {
    const { paths, unsent = {} } = this.selection;
    for (const [file, reason] of Object.entries(unsent)) this.failures.add(`${file}: ${reason}`);
    const newFiles = [...this.buffers.keys()].filter(
      (file) => paths.some((path) => isWithin(file, path)) && !exists(file),
    );
    const search = new PackageSearch(this, newFiles);
    let [count, packages] = [0, 0];
    let lastSpec: string | undefined;
    for await (const { spec, files: all } of search.packagesOf(paths)) {
      // A worker that only this session has needed is no use to the next config.
      const { pool, session } = this.context;
      if (session && lastSpec !== JSON.stringify(spec)) pool.freeWorkersOf(session);
      lastSpec = JSON.stringify(spec);
      const files = all.filter(({ name }) => !Object.hasOwn(unsent, name));
      count += files.length;
      this.total = count + Math.ceil((search.pending * count) / ++packages);
      yield { spec, files };
    }
    this.total = count;
  }

  /** Asks for the answers of saved files, many at a time, and tells of each in order. */
  async inBatches<T extends object>(
    files: Found[],
    ask: (paths: string[]) => Promise<Batch<T>>,
    onAnswer: (file: Found, answer: T) => void,
  ): Promise<void> {
    // After a batch has failed, its files go singly until the one at fault is found. The first goes
    // alone too, so that there is something to see as soon as the config has loaded.
    let isSearching = false;
    for (let start = 0; start < files.length;) {
      const batch: Found[] = files.slice(start, start + (isSearching || !start ? 1 : BATCH_SIZE));
      const names = batch.map(({ name }) => name);
      const askAll = (): Promise<Batch<T>> =>
        ask(batch.map(({ path }) => path)).catch((error) => {
          isSearching = batch.length > 1;
          if (isSearching) return [];
          throw error;
        });
      const answers = await this.attempt(askAll, names);
      for (const [index, answer] of answers?.entries() ?? []) {
        const file = batch[index] as Found;
        if ("error" in answer) this.#noteError(Failure.from(answer.error), [file.name]);
        else onAnswer(file, answer);
      }
      start += answers?.length ?? 1;
    }
  }

  #noteError(error: unknown, paths: string[]): void {
    const message = describeUnlessCancelled(error);
    this.errors++;
    const isOfFile = ["syntax", "request"].includes(kindOf(error));
    this.failures.add(isOfFile ? `${paths[0]}: ${message}` : message);
    if (kindOf(error) === "untrusted") return;
    for (const path of paths) this.failed.add(path);
  }
}
