// ESLint's fixes and then Prettier, as a save wants them.
import { basename } from "node:path";
import { Failure, headline } from "../failure";
import { hostOf } from "../tools/eslint/find";
import type { Served, Skipped } from "../project/target";
import type { Fixed } from "../tools/eslint/calls";
import type { Problem, TextResult, Tool } from "../protocol/public";
import type { Params } from "../protocol/requests";
import { MAX_FIX_PASSES } from "../text/fixes";
import type { Context, Document } from "../tools/context";
import {
  findLinterIn,
  findTarget,
  format,
  skipIfRefused,
  unchanged,
  warmPrettier,
} from "./document";

type Manner = Pick<Params<"fix">, "rule">;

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

/** Vendored code is left alone where `eslint --fix FILE` in the project around it would do so. */
async function ignoredByHost(
  context: Context,
  host: string,
  file: string,
): Promise<Skipped | undefined> {
  const target = findLinterIn(context, host);
  if ("skipped" in target) return undefined;
  const ignored = await context.pool.call(
    target.spec,
    "ignoredInPackages",
    { paths: [file] },
    context,
  );
  return ignored.length > 0 ? { skipped: `The ESLint config in ${host} ignores it.` } : undefined;
}

async function allPasses(
  context: Context,
  { spec, file }: Served,
  text: string,
  { rule }: Manner,
): Promise<Fixed> {
  // In the background each pass is a job of its own, so a real request waits for one at most.
  const args = {
    file,
    text,
    noFix: context.options.noFix,
    rule,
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
  typed: string,
  { text: fixed, unused }: Fixed,
  best: TextResult,
): Promise<TextResult> {
  if (!unused) return best;
  const isNew = (rule: string): boolean => !unused.typed.includes(rule);
  const inBest =
    best.text === fixed
      ? unused.fixed
      : await context.pool.call(spec, "unusedSuppressions", { file, text: best.text }, context);
  const rules = inBest.filter(isNew);
  if (rules.length === 0) return best;
  const miss = `Held back: it would outdate the suppressions of ${rules.join(", ")}.`;
  return followedBy(best, missed(unused.fixed.some(isNew) ? typed : fixed, miss));
}

/** Takes a text from the end of ESLint's passes to what is saved. `formatted` is Prettier's part. */
export async function afterPasses(
  context: Context,
  target: Served,
  typed: string,
  fixed: Fixed,
  formatted?: (text: string) => Promise<TextResult>,
): Promise<TextResult> {
  const { text, fatal, skipped } = fixed;
  // Without a place it is not the text that is at fault, and Prettier can still do its part.
  if (fatal && (fatal.line || !formatted)) throw parseFailure(target.file, fatal);
  const linted = fatal
    ? missed(text, parseFailure(target.file, fatal).message)
    : { text, notes: skipped ? [skipped] : [] };
  const best = formatted ? followedBy(linted, await formatted(text)) : linted;
  return keepingSuppressions(context, target, typed, fixed, best);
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
  const host = hostOf(target.spec);
  const vendored = host && (await ignoredByHost(context, host, target.file).catch(skipIfRefused));
  if (vendored) return followedBy(unchanged(typed, vendored), await formatted(typed));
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
  lastFix = { before: typed, after: fixed.text };
  return afterPasses(context, target, typed, fixed, usesPrettier ? formatEarly : undefined);
}
