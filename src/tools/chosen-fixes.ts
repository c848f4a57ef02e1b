// For a tool that can only fix everything: applies some rules' fixes, from the problems that it finds.
import type { Problem } from "../protocol/public";
import { MAX_FIX_PASSES, applyFixes } from "../text/fixes";
import { matchesRule } from "../text/rule-patterns";
import type { Fixer, Linter } from "./tool";

export function choosingFixes(
  lint: Linter["lint"],
  fixAll: Fixer["fix"],
  passes = MAX_FIX_PASSES,
): Fixer["fix"] {
  return async (context, target, typed, rule) => {
    const { noFix = [] } = context.options;
    if (rule === undefined && noFix.length === 0) return fixAll(context, target, typed);
    const isChosen = ({ ruleId }: Problem): boolean =>
      rule === undefined ? !noFix.some((each) => matchesRule(each, ruleId)) : ruleId === rule;

    let text = typed;
    for (let pass = 0; pass < passes; pass++) {
      const { problems } = await lint({ ...context, withFixes: true }, target, text);
      const leavesNoneOut = pass === 0 && rule === undefined && problems.every(isChosen);
      if (leavesNoneOut) return fixAll(context, target, typed);
      const fixes = problems.filter(isChosen).flatMap(({ fix }) => fix ?? []);
      if (fixes.length === 0) break;
      text = applyFixes(text, fixes);
    }
    return text === typed ? {} : { text };
  };
}
