// Works out what a save would make of each file below some paths. The client does the writing.
import { basename } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { digest } from "../digest";
import { Failure, cancelled, describeUnlessCancelled, kindOf } from "../failure";
import { statOf, upwards } from "../project/directories";
import { readExactly } from "../project/source";
import type { PackedWrite } from "../protocol/private";
import type { TextResult } from "../protocol/public";
import type { RequestOf, Results } from "../protocol/requests";
import type { FileText } from "../protocol/worker";
import { formatProblem } from "../text/format-problems";
import { unifiedDiff } from "../text/unified-diff";
import { forVim } from "../text/vim-buffer";
import { TOOLS } from "../tools";
import { type Context, findTarget, isTurnedOff } from "../tools/context";
import { isInScopeOfAny } from "../tools/script-paths";
import type { FixResult, FixedFiles, Tool } from "../tools/tool";
import { findFormatters, format } from "./format";
import { afterFixes } from "./fix";
import { guarded } from "./guards";
import { refuseFlagsFor } from "./list-flags";
import { ProgressMeter } from "./meter";
import { limited } from "./save";

type ByTool = Map<Tool, FixedFiles>;

/** Each fixer has worked on the saved text. After another's change it has to work again. */
async function fixesOf(
  context: Context,
  fixed: ByTool,
  source: FileText,
  errorsOnly = false,
): Promise<FixResult[]> {
  const { file, text: saved } = source;
  const fixes: FixResult[] = [];
  let text = saved;
  for (const [tool, { results, toFix }] of fixed) {
    const ofSaved = results.get(file);
    if (!ofSaved && !(toFix && (toFix.has(file) || text !== saved))) continue;
    if (ofSaved && ofSaved.hash !== digest(saved))
      throw new Failure("request", "It has changed meanwhile.");
    const holds = ofSaved && text === saved && !(errorsOnly && ofSaved.text !== undefined);
    const target = holds ? undefined : findTarget(tool, context, file);
    const { fixer } = limited(tool, { errorsOnly });
    const again = target && "spec" in target && (await fixer?.fix(context, target, text));
    fixes.push((target ? again : ofSaved) || {});
    text = fixes.at(-1)?.text ?? text;
  }
  return fixes;
}

function hasFailed({ results, failed }: FixedFiles, file: string): boolean {
  return !results.has(file) && upwards(file).some((path) => failed.has(path));
}

function hasWork({ results, toFix }: FixedFiles, file: string): boolean {
  return (
    Boolean(toFix?.has(file) || results.get(file)?.fatal) || results.get(file)?.text !== undefined
  );
}

/** A linter's script may reach files that the formatter's does not. */
function isFormattersFile(context: Context, file: string, paths: string[]): boolean {
  const { candidates } = findFormatters(context, file, TOOLS);
  // Without any, the format says why there is none.
  return (
    candidates.length === 0 || candidates.some(({ target }) => isInScopeOfAny(target, file, paths))
  );
}

/** A syntax error begins with the file's name and a place in it, and other reasons do not. */
function withPath(file: string, reason: string): string {
  const name = `${basename(file)}:`;
  return `${file}:${reason.startsWith(name) ? reason.slice(name.length) : ` ${reason}`}`;
}

export async function fixPaths(
  caller: Context,
  { paths, quiet, formats = true, asDiff }: RequestOf<"fix-paths">,
): Promise<Results["fix-paths"]> {
  // Visible buffers go first.
  const context = { ...caller, isHidden: () => true };
  const meter = new ProgressMeter(context);
  const fixed: ByTool = new Map();
  const toFormat = new Set<string>();
  const failures = new Set<string>();
  /** The key is the inode, since links can give a file several names, and it is written once. */
  const writes = new Map<string, PackedWrite>();
  // Fixing counts as the first half of the work.
  const onProgress = (done: number, total: number): void => meter.report(done, 2 * total);

  async function addWrite(file: string): Promise<void> {
    const all = [...fixed.values()];
    // As in a save, the formatter waits until the fixers work, since they may hold its change back.
    if (all.some((each) => hasFailed(each, file))) return;
    if (!toFormat.has(file) && !all.some((each) => hasWork(each, file))) return;

    const source = { file, text: readExactly(file) };
    const formatted = (text: string): Promise<TextResult> => format(context, { file, text });
    const fixes = await fixesOf(context, fixed, source, quiet);
    // A formatter may have named only the files that it would change as they are.
    const needsFormat = toFormat.has(file) || fixes.some(({ text }) => text !== undefined);
    const isFormatted = formats && needsFormat && isFormattersFile(context, file, paths);
    const result = await afterFixes(source, fixes, isFormatted ? formatted : undefined);
    const { text, miss } = guarded(source, result, "");
    if (miss) failures.add(withPath(file, miss));
    const { dev, ino } = statOf(file) ?? {};
    const key = ino ? `${dev} ${ino}` : file;
    if (text === source.text || writes.has(key)) return;
    const content = asDiff
      ? { base64: "", diff: unifiedDiff(source.text, text).map(forVim) }
      : { base64: Buffer.from(text).toString("base64") };
    const line = formatProblem(source.text, text)?.line;
    writes.set(key, { path: file, expectedHash: digest(source.text), line, ...content });
  }

  try {
    for (const tool of TOOLS) {
      const isOff = isTurnedOff(tool, context.options);
      const own = isOff ? undefined : await tool.fixer?.fixFiles(context, paths, onProgress);
      if (!own?.results.size && !own?.failures.length) refuseFlagsFor(tool, context);
      if (isOff) continue;
      if (own) fixed.set(tool, own);
      const found = formats ? await tool.formatter?.filesIn(context, paths) : undefined;
      for (const file of found?.files ?? []) toFormat.add(file);
      for (const each of [...(own?.failures ?? []), ...(found?.failures ?? [])]) {
        failures.add(each);
      }
    }
    const toFix = [...fixed.values()].flatMap((each) => [...(each.toFix ?? each.results.keys())]);
    const files = [...new Set([...toFormat, ...toFix])];
    for (const [index, file] of files.entries()) {
      // Most files may need no worker, and other requests must get their turn.
      await nextTurn();
      if (context.signal.aborted) throw cancelled();
      await addWrite(file).catch((error: unknown) => {
        const message = describeUnlessCancelled(error);
        failures.add(kindOf(error) === "tool" ? message : withPath(file, message));
      });
      meter.report(files.length + index + 1, 2 * files.length);
    }
    const total = Math.max(files.length, ...[...fixed.values()].map((each) => each.total ?? 0));
    const hasNothing = total === 0 && failures.size === 0;
    const told = hasNothing ? [...fixed.values()].flatMap((each) => each.whyNone ?? []) : failures;
    const sorted = [...told].sort().map(forVim);
    return { files: total, writes: [...writes.values()], failures: sorted };
  } finally {
    meter.stop();
  }
}
