// ESLint's fixes and then Prettier, as a save wants them.
import { basename } from "node:path";
import { Failure, headline } from "../failure";
import type { Served } from "../project/target";
import type { Problem, TextResult, Tool } from "../protocol/public";
import type { Params } from "../protocol/requests";
import type { CallResult } from "../protocol/worker";
import { MAX_FIX_PASSES } from "../text/fixes";
import type { Context, Document } from "./context";
import { findTarget, format, skipIfRefused, unchanged, warmPrettier } from "./tools";

type Manner = Pick<Params<"fix">, "rule" | "isFinal">;

let lastFix: { before: string; after: string } | undefined;

function parseFailure(file: string, { message, line, column }: Problem): Failure {
  const place = line ? `:${line}:${column ?? 1}` : "";
  return new Failure("syntax", `${basename(file)}${place}: ${headline(message)}`, message);
}

function missed(text: string, miss: string): TextResult {
  return { text, notes: [miss], miss };
}

function followedBy(first: TextResult, second: TextResult): TextResult {
  const notes = [...first.notes, ...second.notes];
  return { text: second.text, notes, miss: first.miss ?? second.miss };
}

async function allPasses(
  context: Context,
  { spec, file }: Served,
  text: string,
  { rule, isFinal }: Manner,
): Promise<CallResult<"fix">> {
  // In the background each pass is a job of its own, so a real request waits for one at most.
  const args = {
    file,
    text,
    noFix: context.options.noFix,
    rule,
    isFinal,
    onePass: context.background,
  };
  for (let passes = 1; ; passes++) {
    const fixed = await context.pool.call(spec, "fix", args, context);
    if (fixed.done || passes === MAX_FIX_PASSES) return fixed;
  }
}

/** `eslint FILE` fails once a suppressed problem is gone, so a save must not remove one. */
async function keepingSuppressions(
  context: Context,
  { spec, file }: Served,
  texts: { typed: string; fixed: string },
  best: TextResult,
): Promise<TextResult> {
  const outdatedIn = (text: string): Promise<string[]> =>
    context.pool.call(spec, "outdatedSuppressions", { file, text }, context);
  const before = await outdatedIn(texts.typed);
  const newlyOutdatedIn = async (text: string): Promise<string[]> =>
    (await outdatedIn(text)).filter((rule) => !before.includes(rule));

  const rules = await newlyOutdatedIn(best.text);
  if (rules.length === 0) return best;
  const text = (await newlyOutdatedIn(texts.fixed)).length === 0 ? texts.fixed : texts.typed;
  const miss = `Held back: it would outdate the suppressions of ${rules.join(", ")}.`;
  return followedBy(best, missed(text, miss));
}

export async function fix(
  context: Context,
  document: Document,
  tools: Tool[],
  manner: Manner = {},
): Promise<TextResult> {
  const usesPrettier = tools.includes("prettier");
  const formatted = async (text: string): Promise<TextResult> =>
    usesPrettier ? format(context, { ...document, text }) : { text, notes: [] };
  const typed = document.text;
  if (!tools.includes("eslint")) return formatted(typed);
  const target = findTarget("eslint", context, document.file);
  if ("skipped" in target) return followedBy(unchanged(typed, target), await formatted(typed));
  if (usesPrettier && !context.pool.hasWorker(target.spec, context)) {
    warmPrettier(context, document);
  }

  // Prettier starts on each text that may be ESLint's last. Only the one that is counts.
  const early = new Map<string, Promise<TextResult>>();
  const formatEarly = (text: string): Promise<TextResult> => {
    const result = early.get(text) ?? formatted(text);
    early.set(text, result);
    result.catch(() => {});
    return result;
  };
  // The text as typed is the last only if it has nothing to fix, and a wrong guess must not be in the way.
  const {
    fix: passTime = 0,
    lint: lintTime = 0,
    format: formatTime = Infinity,
  } = context.pool.lastTimes;
  const isQuick = formatTime < (passTime || lintTime);
  const onPass = (text: string | undefined): void =>
    void ((text !== undefined || isQuick) && formatEarly(text ?? typed));
  const passes = allPasses({ ...context, onPass }, target, typed, manner).catch(skipIfRefused);
  if (lastFix?.before === typed) void formatEarly(lastFix.after);
  const fixed = await passes;
  if (!("text" in fixed)) return followedBy(unchanged(typed, fixed), await formatted(typed));
  const { text, fatal, skipped } = fixed;
  lastFix = { before: typed, after: text };
  // Without a place it is not the text that is at fault, and Prettier can still do its part.
  if (fatal && (fatal.line || !usesPrettier)) throw parseFailure(target.file, fatal);

  const linted = fatal
    ? missed(text, parseFailure(target.file, fatal).message)
    : { text, notes: skipped ? [skipped] : [] };
  const best = followedBy(linted, await formatEarly(text));
  return fixed.hasSuppressions
    ? keepingSuppressions(context, target, { typed, fixed: text }, best)
    : best;
}
