// What `eslint --fix` and then `prettier --write` would make of the files below some paths, with
// the guards of a save. The client does the writing.
import { basename } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { digest } from "../digest";
import { Failure, cancelled, headline, messageOf } from "../failure";
import { statOf, upwards } from "../project/directories";
import { readExactly } from "../project/source";
import type { Served } from "../project/target";
import type { Fixed } from "../tools/eslint/calls";
import type { PackedWrite } from "../protocol/private";
import type { TextResult } from "../protocol/public";
import type { RequestOf, Results } from "../protocol/requests";
import { forVim } from "../text/vim-buffer";
import type { Context } from "../tools/context";
import { afterPasses } from "./fix";
import { guarded } from "./guards";
import { Meter } from "./meter";
import { Walk } from "../tools/eslint/walk";
import { prettierFiles } from "../tools/prettier/files";
import { format } from "./document";

/** What ESLint has made of a file. A text that it has left as it was is not kept. */
interface Passes extends Omit<Fixed, "text"> {
  target: Served;
  basis: string;
  text?: string;
}

/** Each file goes through all its passes once, in ESLint's order, as under `eslint --fix`. */
async function eslintFixes(walk: Walk, meter: Meter): Promise<Map<string, Passes>> {
  const { context } = walk;
  const { noFix } = context.options;
  const all = new Map<string, Passes>();
  for await (const { spec, files } of walk.packages()) {
    await walk.inBatches(
      files,
      (files) => context.pool.call(spec, "fixSaved", { files, noFix }, context),
      ({ name, path }, { result, text: saved }) => {
        const text = result.text === saved ? undefined : result.text;
        all.set(name, { ...result, text, basis: digest(saved), target: { spec, file: path } });
        // This counts as the first half of the work.
        meter.report(all.size, 2 * walk.total);
      },
    );
  }
  return all;
}

class Writes {
  /** By inode, since links can give a file several names, and it is written once. */
  readonly byFile = new Map<string, PackedWrite>();

  constructor(
    private readonly context: Context,
    private readonly failures: Set<string>,
  ) {}

  async add(file: string, passes: Passes | undefined, usesPrettier: boolean): Promise<void> {
    try {
      await this.#add(file, passes, usesPrettier);
    } catch (error) {
      if (error instanceof Failure && error.kind === "cancelled") throw error;
      const message = headline(messageOf(error));
      if (error instanceof Failure && error.kind === "tool") this.failures.add(message);
      else this.#refuse(file, message);
    }
  }

  #refuse(file: string, reason: string): void {
    // A syntax error begins with the file's name and a place in it.
    const name = `${basename(file)}:`;
    const rest = reason.startsWith(name) ? reason.slice(name.length) : ` ${reason}`;
    this.failures.add(`${file}:${rest}`);
  }

  async #add(file: string, passes: Passes | undefined, usesPrettier: boolean): Promise<void> {
    if (!usesPrettier && passes?.text === undefined && !passes?.fatal) return;
    const { context } = this;
    const saved = readExactly(file);
    const basis = digest(saved);
    if (passes && passes.basis !== basis) return this.#refuse(file, "It has changed meanwhile.");

    const formatted = (text: string): Promise<TextResult> => format(context, { file, text });
    const best = passes
      ? afterPasses(
          context,
          passes.target,
          saved,
          { ...passes, text: passes.text ?? saved },
          usesPrettier ? formatted : undefined,
        )
      : formatted(saved);
    const { text, miss } = guarded({ file, text: saved }, await best, "");
    if (miss) this.#refuse(file, miss);
    const { dev, ino } = statOf(file) ?? {};
    const key = ino ? `${dev} ${ino}` : file;
    if (text === saved || this.byFile.has(key)) return;
    this.byFile.set(key, { path: file, basis, base64: Buffer.from(text).toString("base64") });
  }
}

export async function fixPaths(
  caller: Context,
  { paths }: RequestOf<"fix-paths">,
): Promise<Results["fix-paths"]> {
  // The buffers on show go first.
  const context = { ...caller, isHidden: () => true };
  const meter = new Meter(context);
  const walk = new Walk(context, { paths });
  const writes = new Writes(context, walk.failures);

  try {
    const fixes = await eslintFixes(walk, meter);
    const prettier = await prettierFiles(context, paths);
    for (const failure of prettier.failures) walk.fail(failure);
    const toFormat = new Set(prettier.files);
    const files = [...new Set([...toFormat, ...fixes.keys()])];
    for (const [index, file] of files.entries()) {
      // Most files may need no worker, and other requests must get their turn.
      await nextTurn();
      if (context.signal.aborted) throw cancelled();
      // As in a save, Prettier waits until ESLint works: its change could outdate a suppression.
      const hasFailed = !fixes.has(file) && upwards(file).some((path) => walk.failed.has(path));
      if (!hasFailed) await writes.add(file, fixes.get(file), toFormat.has(file));
      meter.report(files.length + index + 1, 2 * files.length);
    }
    const failures = files.length > 0 ? [...walk.failures] : walk.survey().failures;
    return {
      files: files.length,
      writes: [...writes.byFile.values()],
      failures: failures.sort().map(forVim),
    };
  } finally {
    meter.stop();
  }
}
