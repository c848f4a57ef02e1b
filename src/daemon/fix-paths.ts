// What a save would make of each file below some paths. The client does the writing.
import { isUtf8 } from "node:buffer";
import { readFile } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { digest } from "../digest";
import { Failure, cancelled, headline, messageOf } from "../failure";
import { exists, statOf } from "../project/directories";
import type { PackedWrite } from "../protocol/private";
import type { Problem } from "../protocol/public";
import type { RequestOf, Results } from "../protocol/requests";
import { matchesRule } from "../text/rule-patterns";
import { forVim } from "../text/vim-buffer";
import { MAX_INPUT_BYTES, TOO_LARGE } from "../wire";
import type { Context } from "./context";
import { fix } from "./fix";
import { guarded } from "./guards";
import { Meter } from "./meter";
import { lintFiles } from "./paths";
import { format, lint } from "./tools";
import { entriesBelow } from "./tree";

/** What ESLint has to say of a file: nothing if it does not cover it. */
type Verdict = "fixable" | "clean" | undefined;

class Fixing {
  readonly writes: PackedWrite[] = [];
  /** By cause, so that a broken config is told once rather than for each file. */
  readonly failures = new Set<string>();
  files = 0;

  constructor(private readonly context: Context) {}

  async add(file: string, verdict: Verdict): Promise<void> {
    try {
      if (verdict || (await this.#isForPrettier(file))) await this.#fix(file, verdict);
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

  /** Asks with an empty text, so that no image or archive has to be read. */
  async #isForPrettier(file: string): Promise<boolean> {
    try {
      const { notes, miss } = await format(this.context, { file, text: "" });
      if (miss) this.failures.add(miss);
      return notes.length === 0;
    } catch (error) {
      if (error instanceof Failure && error.kind === "syntax") return true;
      throw error;
    }
  }

  async #fix(file: string, verdict: Verdict): Promise<void> {
    const { context } = this;
    this.files++;
    const stats = statOf(file);
    if (!stats?.isFile()) return this.#refuse(file, "It is not a regular file.");
    if (stats.size > MAX_INPUT_BYTES) return this.#refuse(file, TOO_LARGE);
    const bytes = await readFile(file);
    if (!isUtf8(bytes)) return this.#refuse(file, "It is not valid UTF-8.");

    const document = { file, text: bytes.toString() };
    let result = verdict === "fixable" ? undefined : await format(context, document);
    // Prettier's change alone can outdate a suppression, and ESLint's config may be broken. A save
    // minds both, so each file that is to change goes the whole way.
    if (result?.text !== document.text) {
      result = await fix(context, document, ["eslint", "prettier"], { isFinal: true });
      result = guarded(document, result, "");
    }
    if (result.miss) this.#refuse(file, result.miss);
    if (result.text === document.text) return;
    const base64 = Buffer.from(result.text).toString("base64");
    this.writes.push({ path: file, basis: digest(bytes), base64 });
  }
}

async function filesIn(paths: string[], signal: AbortSignal): Promise<string[]> {
  const files = [];
  for (const top of paths) {
    if (statOf(top)?.isFile()) files.push(top);
    for await (const { path, entry } of entriesBelow(top, signal)) {
      if (entry.isFile()) files.push(path);
    }
  }
  return files;
}

/** Where Prettier has work and ESLint has none, that is a failure only if its setup is at fault. */
async function whyEslintFails(context: Context, files: string[]): Promise<string[]> {
  const causes = [];
  for (const file of new Map(files.map((each) => [dirname(each), each])).values()) {
    try {
      const { isRefused, skipped = "" } = await lint(context, { file, text: "" });
      if (isRefused) causes.push(skipped);
    } catch (error) {
      causes.push(headline(messageOf(error)));
    }
  }
  return causes;
}

export async function fixPaths(
  caller: Context,
  { paths }: RequestOf<"fix-paths">,
): Promise<Results["fix-paths"]> {
  // Hidden problems are fixed too, and the buffers on show go first.
  const options = { ...caller.options, severity: undefined };
  const context = { ...caller, options, isHidden: () => true };
  const needsFixing = ({ fatal, fix, ruleId }: Problem): boolean =>
    fatal || (fix !== undefined && !options.noFix?.some((each) => matchesRule(each, ruleId)));
  const meter = new Meter(context);
  const verdicts = new Map<string, Verdict>();
  const fixing = new Fixing(context);

  try {
    const survey = await lintFiles(context, { paths }, ({ file, result }, total) => {
      verdicts.set(file, result.problems.some(needsFixing) ? "fixable" : "clean");
      // Linting counts as the first half of the work.
      meter.report(verdicts.size, 2 * total);
    });
    const files = [...new Set([...verdicts.keys(), ...(await filesIn(paths, context.signal))])];
    for (const [index, file] of files.sort().entries()) {
      // Most files may need no worker, and other requests must get their turn.
      await nextTurn();
      if (context.signal.aborted) throw cancelled();
      await fixing.add(file, verdicts.get(file));
      meter.report(files.length + index + 1, 2 * files.length);
    }
    const isWithoutEslint = survey.files === 0 && fixing.files > 0 && paths.every(exists);
    const causes = isWithoutEslint ? await whyEslintFails(context, files) : survey.failures;
    const failures = new Set([...causes, ...fixing.failures]);
    return { files: fixing.files, writes: fixing.writes, failures: [...failures].map(forVim) };
  } finally {
    meter.stop();
  }
}
