// Lints one text, with all the linters that the project uses for its file, side by side.
import { kindOf, toErrorBody } from "../failure";
import type { Skipped } from "../project/target";
import type { LintResult, Options, Problem } from "../protocol/public";
import { matchesRule } from "../text/rule-patterns";
import { TOOLS } from "../tools";
import {
  type Context,
  type Document,
  findTarget,
  prepareServer,
  reasonAmong,
} from "../tools/context";
import type { Linter, Tool } from "../tools/tool";
import { PartialResults } from "./partial-results";

const SEVERITIES = { info: 0, warn: 1, warning: 1, error: 2 } as const;

type Outcome = { linter: Linter } & ({ result: LintResult } | { error: unknown } | Skipped);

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

function joined(results: LintResult[], { severity }: Options): LintResult {
  const problems = results.flatMap((each) => each.problems);
  if (results.length > 1) problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const rules = Object.fromEntries(results.flatMap((each) => Object.entries(each.rules)));
  return { problems: withSeverities(problems, severity), rules };
}

/** A linter that fails must not hide what the others find, so its failure becomes a problem. */
function resultOf(outcome: Outcome): LintResult | [] {
  if ("result" in outcome) return outcome.result;
  if (!("error" in outcome)) return [];
  const { message, detail } = toErrorBody(outcome.error);
  const text = detail ? `${message}\n\n${detail}` : message;
  const { source } = outcome.linter;
  return { problems: [{ ruleId: null, severity: 2, message: text, source }], rules: {} };
}

function isLinter(tool: Tool): tool is Tool & { linter: Linter } {
  return tool.linter !== undefined;
}

async function lintWith(
  tool: Tool & { linter: Linter },
  context: Context,
  { file, text }: Document,
  partial: PartialResults | undefined,
): Promise<Outcome> {
  const { linter } = tool;
  try {
    const target = findTarget(tool, context, file);
    if ("skipped" in target) return { linter, ...target };
    // A server's answer is not kept, so all that can be done ahead is to start it.
    if (context.background && tool.server) {
      await prepareServer(context, target, tool.server);
      return { linter, result: { problems: [], rules: {} } };
    }
    const onEarly: Context["onEarly"] = partial && ((early) => partial.addEarly(tool.id, early));
    const result = await linter.lint({ ...context, onEarly }, target, text);
    const { skipped } = result;
    return skipped === undefined ? { linter, result } : { linter, ...result, skipped };
  } catch (error) {
    if (kindOf(error) === "cancelled") throw error;
    return { linter, error };
  }
}

/** A file counts as skipped only if all linters pass over it. `onPartial` gets what is known so far. */
export async function lint(
  context: Context,
  document: Document,
  tools = TOOLS,
  onPartial?: (result: LintResult) => void,
): Promise<LintResult> {
  const partial =
    onPartial && new PartialResults(document, (all) => onPartial(joined(all, context.options)));
  const outcomes = await Promise.all(
    tools.filter(isLinter).map(async (tool) => {
      const outcome = await lintWith(tool, context, document, partial);
      if (!context.background) partial?.add(tool.id, [resultOf(outcome)].flat()[0]);
      return outcome;
    }),
  ).finally(() => partial?.stop());

  const failed = outcomes.filter((each) => "error" in each);
  const why = reasonAmong(outcomes.filter((each) => "skipped" in each));
  if (outcomes.some((each) => "result" in each)) {
    const result = joined(outcomes.flatMap(resultOf), context.options);
    if (failed.length > 0) result.hasFailed = true;
    return why?.isRefused ? { ...result, refusal: why.skipped } : result;
  }
  if (failed[0]) throw failed[0].error;
  const refusal = why?.isRefused && why.skipped;
  return { problems: [], rules: {}, skipped: why?.skipped, refusal };
}
