// A save applies each tool's fixes in turn, and then one formatter.
import { basename } from "node:path";
import { Failure, headline } from "../failure";
import type { Problem, TextResult } from "../protocol/public";
import { type Context, type Document, findTarget } from "../tools/context";
import type { FixResult, Tool } from "../tools/tool";
import { findFormatter, format, unchanged, warmFormatter } from "./document";

type Format = (text: string) => Promise<TextResult>;

function parseFailure(file: string, { message, line, column }: Problem): Failure {
  const place = line ? `:${line}:${column ?? 1}` : "";
  return new Failure("syntax", `${basename(file)}${place}: ${headline(message)}`, message);
}

function followedBy(first: TextResult, second: TextResult): TextResult {
  const notes = [...first.notes, ...second.notes];
  return { text: second.text, notes, miss: first.miss ?? second.miss };
}

function missed(text: string, miss: string): TextResult {
  return { text, notes: [miss], miss };
}

/** Formats the fixers' text, and lets each fixer hold the result back. */
export async function afterFixes(
  { file, text: typed }: Document,
  fixes: FixResult[],
  formatted?: Format,
): Promise<TextResult> {
  let result: TextResult = { text: typed, notes: [] };
  for (const { text = result.text, fatal, skipped } of fixes) {
    // An error without a line is not the text's fault, so the formatter can still do its part.
    if (fatal && (fatal.line || !formatted)) throw parseFailure(file, fatal);
    const next = fatal ? missed(text, parseFailure(file, fatal).message) : unchanged(text, skipped);
    result = followedBy(result, next);
  }
  if (formatted) result = followedBy(result, await formatted(result.text));
  for (const each of fixes) {
    const held = await each.holdBack?.(result.text, typed);
    if (held) result = followedBy(result, missed(held.text, held.reason));
  }
  return result;
}

/** Formats each text once, however often it is asked for. */
function formatOnce(context: Context, document: Document, tools: Tool[]): Format {
  const results = new Map<string, Promise<TextResult>>();
  return (text) => {
    const result = results.get(text) ?? format(context, { ...document, text }, { tools });
    results.set(text, result);
    // Only the text that turns out to be the last is awaited.
    result.catch(() => {});
    return result;
  };
}

async function runFixers(
  context: Context,
  document: Document,
  tools: Tool[],
  rule: string | undefined,
): Promise<FixResult[]> {
  const fixes: FixResult[] = [];
  let { text } = document;
  for (const tool of tools) {
    if (!tool.fixer) continue;
    const target = findTarget(tool, context, document.file);
    if ("spec" in target && !context.pool.hasWorker(target.spec, context)) {
      warmFormatter(context, document, tools);
    }
    const fixed =
      "spec" in target ? await tool.fixer.fix(context, target, text, rule) : { skipped: target };
    fixes.push(fixed);
    text = fixed.text ?? text;
  }
  return fixes;
}

/** With `rule`, applies the fixes of that rule alone. */
export async function fix(
  context: Context,
  document: Document,
  tools: Tool[],
  rule?: string,
): Promise<TextResult> {
  const { file, text: typed } = document;
  const formatted = tools.some((tool) => tool.formatter)
    ? formatOnce(context, document, tools)
    : undefined;

  // To save time, the formatter starts on each text that may turn out to be the fixers' last. The
  // text as typed seldom is, so it is formatted only if that is quicker than a pass of fixes.
  const times = context.pool.lastTimes;
  const isQuick = (times.format ?? Infinity) < (times.fix || times.lint || 0);
  const onPass = (text: string | undefined): void =>
    void ((text !== undefined || isQuick) && formatted?.(text ?? typed));
  const running = runFixers({ ...context, onPass }, document, tools, rule);
  const fixes = await running.catch((error: unknown) => {
    const isOfSetup = error instanceof Failure && error.kind === "tool";
    const canFormat = isOfSetup && "target" in (findFormatter(context, file, tools) ?? {});
    throw canFormat ? new Failure(error.kind, error.message, error.detail, canFormat) : error;
  });
  return afterFixes(document, fixes, formatted);
}
