// Lints and formats one text, with whichever tools the project uses for its file.
import type { Served, Skipped } from "../project/target";
import type { LintResult, Options, Problem, TextResult } from "../protocol/public";
import { matchesRule } from "../text/rule-patterns";
import { TOOLS } from "../tools";
import { type Context, type Document, findTarget } from "../tools/context";
import type { Formatter, Tool } from "../tools/tool";

const SEVERITIES = { info: 0, warn: 1, warning: 1, error: 2 } as const;

export function withSeverities(problems: Problem[], severity: Options["severity"] = {}): Problem[] {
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

/** Linters run side by side. A file counts as skipped only if all of them pass over it. */
export async function lint(
  context: Context,
  { file, text }: Document,
  tools = TOOLS,
): Promise<LintResult> {
  const results = await Promise.all(
    tools.flatMap((tool): Promise<LintResult> | [] => {
      if (!tool.linter) return [];
      const target = findTarget(tool, context, file);
      if ("spec" in target) return tool.linter.lint(context, target, text);
      const { skipped, isRefused } = target;
      return Promise.resolve({ problems: [], rules: {}, skipped, isRefused });
    }),
  );
  const linted = results.filter(({ skipped }) => skipped === undefined);
  if (linted.length === 0)
    return results.find(({ isRefused }) => isRefused) ?? results[0] ?? { problems: [], rules: {} };
  const problems = linted.flatMap((each) => each.problems);
  const rules = Object.fromEntries(linted.flatMap((each) => Object.entries(each.rules)));
  return { problems: withSeverities(problems, context.options.severity), rules };
}

/** The first of the tools that formats a file, or else why the first does not. */
export function findFormatter(
  context: Context,
  file: string,
  tools: Tool[],
): { formatter: Formatter; target: Served } | Skipped | undefined {
  let skipped: Skipped | undefined;
  for (const tool of tools) {
    if (!tool.formatter) continue;
    const target = findTarget(tool, context, file);
    if ("spec" in target) return { formatter: tool.formatter, target };
    skipped ??= target;
  }
  return skipped;
}

export function unchanged(text: string, why: Skipped | undefined): TextResult {
  return { text, notes: why ? [why.skipped] : [], miss: why?.isRefused && why.skipped };
}

export async function format(
  context: Context,
  document: Document,
  { range, tools = TOOLS }: { range?: [number, number]; tools?: Tool[] } = {},
): Promise<TextResult> {
  const found = findFormatter(context, document.file, tools);
  if (!found || "skipped" in found) return unchanged(document.text, found);
  return found.formatter.format(context, found.target, document, range);
}

/** Starts the formatter's worker if it has none, so that it loads while the linter does. */
export function warmFormatter(context: Context, document: Document, tools: Tool[]): void {
  const found = findFormatter(context, document.file, tools);
  if (!found || "skipped" in found || context.pool.hasWorker(found.target.spec, context)) return;
  // A failure is reported when the user asks for the same.
  found.formatter.format({ ...context, background: true }, found.target, document).catch(() => {});
}
