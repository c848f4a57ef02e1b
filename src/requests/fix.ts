// A save applies each tool's fixes in turn, and then one formatter.
import { basename } from "node:path";
import { Failure, headline } from "../failure";
import type { Problem, TextResult } from "../protocol/public";
import {
  type Context,
  type Document,
  findTarget,
  prepareServer,
  withServers,
} from "../tools/context";
import type { FixResult, Tool } from "../tools/tool";
import { findFormatters, format, unchanged, warmFormatter } from "./format";

type Format = (text: string) => Promise<TextResult>;

/** It has no `place` for an editor to mark, since the linter's own problem is there. */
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
    const next = fatal
      ? missed(text, parseFailure(file, fatal).message)
      : unchanged(text, skipped?.isUnused ? undefined : skipped);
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
  const steps = tools.flatMap((tool) =>
    tool.fixer ? { tool, fixer: tool.fixer, target: findTarget(tool, context, document.file) } : [],
  );
  for (const [index, { tool, fixer, target }] of steps.entries()) {
    if ("skipped" in target) {
      fixes.push({ skipped: target });
      continue;
    }
    if (!context.pool.hasWorker(target.spec, context)) warmFormatter(context, document, tools);
    const later = steps.slice(index + 1).filter((each) => "spec" in each.target);
    // A server's answer is not kept, so it works ahead only for a worker that needs its text.
    if (context.background && tool.server && !needsText(context, document, later, tools)) {
      await prepareServer(context, target, tool.server);
      continue;
    }
    const fixed = await fixer.fix(context, target, text, rule);
    fixes.push(fixed);
    if (fixed.fatal?.line) break;
    text = fixed.text ?? text;
  }
  return fixes;
}

function needsText(
  context: Context,
  { file }: Document,
  later: { tool: Tool }[],
  tools: Tool[],
): boolean {
  const formatter = findFormatters(context, file, tools).candidates.slice(0, 1);
  return [...later, ...formatter].some(({ tool }) => !tool.server);
}

/** With `rule`, applies the fixes of that rule alone. */
export function fix(
  context: Context,
  document: Document,
  tools: Tool[],
  rule?: string,
): Promise<TextResult> {
  return withServers(context, (each) => fixAndFormat(each, document, tools, rule));
}

async function fixAndFormat(
  context: Context,
  document: Document,
  tools: Tool[],
  rule: string | undefined,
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
    const [first] = isOfSetup ? findFormatters(context, file, tools).candidates : [];
    const canFormat = isOfSetup && !first?.tool.fixer && first?.tool.id;
    throw canFormat ? new Failure(error.kind, error.message, error.detail, canFormat) : error;
  });
  return afterFixes(document, fixes, formatted);
}
