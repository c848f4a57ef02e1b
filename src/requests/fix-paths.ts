// What the fixers and then the formatter would make of the files below some paths, with the guards of
// a save. The client does the writing.
import { basename } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { digest } from "../digest";
import { Failure, cancelled, headline, messageOf } from "../failure";
import { statOf, upwards } from "../project/directories";
import { readExactly } from "../project/source";
import type { PackedWrite } from "../protocol/private";
import type { TextResult } from "../protocol/public";
import type { RequestOf, Results } from "../protocol/requests";
import { forVim } from "../text/vim-buffer";
import { TOOLS } from "../tools";
import { type Context, findTarget } from "../tools/context";
import type { FixResult, FixedFiles, Tool } from "../tools/tool";
import { format } from "./document";
import { afterFixes } from "./fix";
import { guarded } from "./guards";
import { ProgressMeter } from "./meter";

class Writes {
  /** By inode, since links can give a file several names, and it is written once. */
  readonly byFile = new Map<string, PackedWrite>();

  readonly failures = new Set<string>();

  constructor(
    private readonly context: Context,
    private readonly fixed: Map<Tool, FixedFiles>,
  ) {}

  async add(file: string, isFormatted: boolean): Promise<void> {
    try {
      await this.#add(file, isFormatted);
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

  /** Each fixer has worked on the saved text. After another's change it has to work again. */
  async #fixesOf(file: string, saved: string): Promise<FixResult[]> {
    const fixes: FixResult[] = [];
    let text = saved;
    for (const [tool, { results }] of this.fixed) {
      const ofSaved = results.get(file);
      if (!ofSaved) continue;
      if (ofSaved.hash !== digest(saved)) throw new Failure("request", "It has changed meanwhile.");
      const target = text === saved ? undefined : findTarget(tool, this.context, file);
      const again =
        target && "spec" in target && (await tool.fixer?.fix(this.context, target, text));
      fixes.push(target ? again || {} : ofSaved);
      text = fixes.at(-1)?.text ?? text;
    }
    return fixes;
  }

  async #add(file: string, isFormatted: boolean): Promise<void> {
    const all = [...this.fixed.values()];
    // As in a save, the formatter waits until the fixers work, since they may hold its change back.
    const hasFailed = ({ results, failed }: FixedFiles): boolean =>
      !results.has(file) && upwards(file).some((path) => failed.has(path));
    const hasWork = ({ results }: FixedFiles): boolean =>
      results.get(file)?.text !== undefined || results.get(file)?.fatal !== undefined;
    if (all.some(hasFailed) || !(isFormatted || all.some(hasWork))) return;

    const saved = readExactly(file);
    const expectedHash = digest(saved);
    const source = { file, text: saved };
    const formatted = (text: string): Promise<TextResult> => format(this.context, { file, text });
    const best = await afterFixes(
      source,
      await this.#fixesOf(file, saved),
      isFormatted ? formatted : undefined,
    );
    const { text, miss } = guarded(source, best, "");
    if (miss) this.#refuse(file, miss);
    const { dev, ino } = statOf(file) ?? {};
    const key = ino ? `${dev} ${ino}` : file;
    if (text === saved || this.byFile.has(key)) return;
    this.byFile.set(key, {
      path: file,
      expectedHash,
      base64: Buffer.from(text).toString("base64"),
    });
  }
}

export async function fixPaths(
  caller: Context,
  { paths }: RequestOf<"fix-paths">,
): Promise<Results["fix-paths"]> {
  // The buffers on show go first.
  const context = { ...caller, isHidden: () => true };
  const meter = new ProgressMeter(context);
  const fixed = new Map<Tool, FixedFiles>();
  const writes = new Writes(context, fixed);
  const toFormat = new Set<string>();
  // Fixing counts as the first half of the work.
  const onProgress = (done: number, total: number): void => meter.report(done, 2 * total);

  try {
    for (const tool of TOOLS) {
      if (tool.fixer) fixed.set(tool, await tool.fixer.fixFiles(context, paths, onProgress));
      const found = await tool.formatter?.filesIn(context, paths);
      for (const file of found?.files ?? []) toFormat.add(file);
      for (const each of [...(fixed.get(tool)?.failures ?? []), ...(found?.failures ?? [])]) {
        writes.failures.add(each);
      }
    }
    const toFix = [...fixed.values()].flatMap(({ results }) => [...results.keys()]);
    const files = [...new Set([...toFormat, ...toFix])];
    for (const [index, file] of files.entries()) {
      // Most files may need no worker, and other requests must get their turn.
      await nextTurn();
      if (context.signal.aborted) throw cancelled();
      await writes.add(file, toFormat.has(file));
      meter.report(files.length + index + 1, 2 * files.length);
    }
    const hasNothing = files.length === 0 && writes.failures.size === 0;
    const failures = hasNothing
      ? [...fixed.values()].flatMap(({ whyNone }) => whyNone ?? [])
      : [...writes.failures];
    return {
      files: files.length,
      writes: [...writes.byFile.values()],
      failures: failures.sort().map(forVim),
    };
  } finally {
    meter.stop();
  }
}
