// Lint, fix and format: which worker gets a document, and in what order.
import { basename } from "node:path";
import { Failure, headline } from "../failure";
import { findEslint } from "../project/eslint";
import { findPrettier } from "../project/prettier";
import type { Target } from "../project/target";
import { findXo } from "../project/xo";
import type { LintResult, Options, Problem, TextResult, Tool } from "../protocol";
import { MAX_FIX_PASSES } from "../text/fixes";
import { matchesRule } from "../text/rule-patterns";
import type { Context, Document } from "./context";

const SEVERITIES = { info: 0, warn: 1, warning: 1, error: 2 } as const;

let lastFix: { before: string; after: string } | undefined;

export function findTarget(tool: Tool, { env, options }: Context, file: string): Target {
  const subject = { file, env, options };
  if (tool === "prettier") return findPrettier(subject);
  const target = findEslint(subject);
  return "spec" in target ? target : (findXo(file) ?? target);
}

function withSeverities(problems: Problem[], severity: Options["severity"] = {}): Problem[] {
  const patterns = Object.keys(severity).sort((a, b) => b.length - a.length);
  if (patterns.length === 0) return problems;
  const levels = new Map(
    [...new Set(problems.map(({ ruleId }) => ruleId))].map((ruleId) => {
      const pattern = patterns.find((pattern) => matchesRule(pattern, ruleId));
      return [ruleId, pattern === undefined ? undefined : severity[pattern]];
    }),
  );
  return problems.flatMap((problem) => {
    const level = levels.get(problem.ruleId);
    if (level === "off") return [];
    return level ? { ...problem, severity: SEVERITIES[level] } : problem;
  });
}

export async function lint(
  context: Context,
  { file, text }: Document,
  target = findTarget("eslint", context, file),
): Promise<LintResult> {
  if ("skipped" in target) return { problems: [], rules: {}, skipped: target.skipped };
  const result = await context.pool.call(target.spec, "lint", { file: target.file, text }, context);
  return { ...result, problems: withSeverities(result.problems, context.options.severity) };
}

export async function format(
  context: Context,
  { file, text, language }: Document,
  range?: [number, number],
): Promise<TextResult> {
  const target = findTarget("prettier", context, file);
  if ("skipped" in target) return { text, notes: [target.skipped] };
  const args = { file: target.file, text, language, range };
  const result = await context.pool.call(target.spec, "format", args, context);
  return { text: result.text, notes: result.skipped ? [result.skipped] : [] };
}

/** Starts Prettier's worker if it has none, so that it loads while ESLint does. */
export function warmPrettier(context: Context, document: Document): void {
  const target = findTarget("prettier", context, document.file);
  if ("skipped" in target || context.pool.hasWorker(target.spec, context)) return;
  // A failure is reported when the user asks for the same.
  format({ ...context, background: true }, document).catch(() => {});
}

function parseFailure(file: string, { message, line, column }: Problem): Failure {
  const place = line ? `:${line}:${column ?? 1}` : "";
  return new Failure("syntax", `${basename(file)}${place}: ${headline(message)}`, message);
}

export async function fix(
  context: Context,
  document: Document,
  tools: Tool[],
  rule?: string,
): Promise<TextResult> {
  const { pool, options, background } = context;
  const usesPrettier = tools.includes("prettier");
  if (!tools.includes("eslint")) return format(context, document);
  const target = findTarget("eslint", context, document.file);
  if ("skipped" in target) {
    const { text, notes = [] } = usesPrettier
      ? await format(context, document)
      : { text: document.text };
    return { text, notes: [target.skipped, ...notes] };
  }
  const { spec, file } = target;
  if (usesPrettier && !pool.hasWorker(spec, context)) warmPrettier(context, document);

  // In the background each pass is a job of its own, so a real request waits for one at most.
  const args = { file, text: document.text, noFix: options.noFix, rule, onePass: background };
  const firstPass = pool.call(spec, "fix", args, context);
  // If ESLint's part comes out as it did last time, Prettier's can be checked at the same time.
  const guess = usesPrettier && lastFix?.before === document.text ? lastFix.after : undefined;
  const early = guess === undefined ? undefined : format(context, { ...document, text: guess });
  early?.catch(() => {});
  let fixed = await firstPass;
  for (let passes = 1; !fixed.done && passes < MAX_FIX_PASSES; passes++) {
    fixed = await pool.call(spec, "fix", args, context);
  }
  lastFix = { before: document.text, after: fixed.text };
  const { fatal, skipped } = fixed;
  // Without a place it is not the text that is at fault, and Prettier can still do its part.
  if (fatal && (fatal.line || !usesPrettier)) throw parseFailure(file, fatal);
  const notes = [skipped ?? [], fatal ? parseFailure(file, fatal).message : []].flat();

  const formatted = usesPrettier
    ? await (guess === fixed.text ? early : format(context, { ...document, text: fixed.text }))
    : undefined;
  notes.push(...(formatted?.notes ?? []));
  const best = formatted?.text ?? fixed.text;
  if (!fixed.hasSuppressions) return { text: best, notes };

  // `eslint FILE` fails once a suppressed problem is gone, so a save must not remove one.
  const outdatedIn = (text: string): Promise<string[]> =>
    pool.call(spec, "outdatedSuppressions", { file, text }, context);
  const before = await outdatedIn(document.text);
  for (const text of [best, fixed.text]) {
    const outdated = (await outdatedIn(text)).filter((rule) => !before.includes(rule));
    if (outdated.length === 0) return { text, notes };
    if (text === best)
      notes.push(`Held back: it would outdate the suppressions of ${outdated.join(", ")}.`);
  }
  return { text: document.text, notes };
}
