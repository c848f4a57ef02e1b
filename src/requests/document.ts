// Linting and formatting: which worker gets a document.
import { join } from "node:path";
import { Failure } from "../failure";
import { findEslint } from "../tools/eslint/find";
import { findPrettier } from "../tools/prettier/find";
import { type Skipped, type Subject, type Target, ifTrusted } from "../project/target";
import { findXo } from "../tools/eslint/find-xo";
import type { LintResult, Options, Problem, TextResult, Tool } from "../protocol/public";
import { matchesRule } from "../text/rule-patterns";
import type { Context, Document } from "../tools/context";

const SEVERITIES = { info: 0, warn: 1, warning: 1, error: 2 } as const;

function findLinter(subject: Subject): Target {
  const target = findEslint(subject);
  const isDecided = "spec" in target || target.isIgnored || target.isRefused;
  return isDecided ? target : (findXo(subject.file) ?? target);
}

export function findTarget(tool: Tool, { env, options }: Context, file: string): Target {
  const subject = { file, env, options };
  return ifTrusted(tool === "prettier" ? findPrettier(subject) : findLinter(subject), subject);
}

/** The linter of any file in a directory. The directory's owner is trusted as a file's would be. */
export function findLinterIn({ env, options }: Context, directory: string): Target {
  const target = findLinter({ file: join(directory, "<any>"), env, options });
  return ifTrusted(target, { file: directory, env, options });
}

/** A file that a worker refuses to load counts as one that the daemon has refused. */
export function skipIfRefused(error: unknown): Skipped {
  if (!(error instanceof Failure) || error.kind !== "untrusted") throw error;
  return { skipped: error.message, isRefused: true };
}

export function unchanged(text: string, { skipped, isRefused }: Skipped): TextResult {
  return { text, notes: [skipped], miss: isRefused && skipped };
}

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

export async function lint(
  context: Context,
  { file, text }: Document,
  target = findTarget("eslint", context, file),
): Promise<LintResult> {
  const result =
    "skipped" in target
      ? target
      : await context.pool
          .call(target.spec, "lint", { file: target.file, text }, context)
          .catch(skipIfRefused);
  if (!("problems" in result)) {
    return { problems: [], rules: {}, skipped: result.skipped, isRefused: result.isRefused };
  }
  return { ...result, problems: withSeverities(result.problems, context.options.severity) };
}

export async function format(
  context: Context,
  { file, text, language }: Document,
  range?: [number, number],
): Promise<TextResult> {
  const target = findTarget("prettier", context, file);
  if ("skipped" in target) return unchanged(text, target);
  const args = { file: target.file, text, language, range };
  const result = await context.pool.call(target.spec, "format", args, context).catch(skipIfRefused);
  if (!("text" in result)) return unchanged(text, result);
  return { text: result.text, notes: result.skipped ? [result.skipped] : [] };
}

/** Starts Prettier's worker if it has none, so that it loads while ESLint does. */
export function warmPrettier(context: Context, document: Document): void {
  const target = findTarget("prettier", context, document.file);
  if ("skipped" in target || context.pool.hasWorker(target.spec, context)) return;
  // A failure is reported when the user asks for the same.
  format({ ...context, background: true }, document).catch(() => {});
}
