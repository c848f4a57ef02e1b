// What `eslint --fix FILE` makes of a text. The loop of lint and fix is run here, so that each pass
// can be remembered and none is repeated.
import { versionNumber } from "../../../project/install";
import type { LintResult, Problem } from "../../../protocol/public";
import type { FileText, Fixed, FixChoice } from "../../../protocol/worker";
import { MAX_FIX_PASSES, applyFixes } from "../../../text/fixes";
import { matchesRule } from "../../../text/rule-patterns";
import type { Suppressions } from "./suppressions";

export interface Fixer {
  /** Gives the suppressed problems too. Where it gives nothing, the fix ends undone. */
  lint: (source: FileText, pass: number) => Promise<LintResult | undefined>;
  suppressions: Suppressions;
  eslintVersion: () => Promise<string>;
}

/** Older versions go on to the last pass where two rules undo each other's fixes. */
const FIRST_TO_STOP_CIRCLES = versionNumber("9.23");

async function allPasses(
  { file, text }: FileText,
  { lint, eslintVersion }: Fixer,
  isWanted: (problem: Problem) => boolean,
): Promise<[Fixed, remaining?: Problem[]]> {
  const texts = [text];
  for (let pass = 0; pass < MAX_FIX_PASSES; pass++) {
    const result = await lint({ file, text }, pass);
    if (!result) return [{ done: false, text }];
    const { problems, skipped } = result;
    const fixes = problems.flatMap((each) => (each.fix && isWanted(each) ? each.fix : []));
    const fixed = applyFixes(text, fixes);
    const fatal = problems.find((problem) => problem.fatal);
    if (fixed === text) return [{ done: true, text, skipped, fatal }, problems];
    text = fixed;
    const isCircle = texts.at(-2) === text;
    if (isCircle && versionNumber(await eslintVersion()) >= FIRST_TO_STOP_CIRCLES) break;
    texts.push(text);
  }
  return [{ done: true, text }];
}

export async function fixText(
  { noFix = [], rule, ...source }: FileText & FixChoice,
  fixer: Fixer,
): Promise<Fixed> {
  const { lint, suppressions } = fixer;
  const { file } = source;
  const heldBack = new Set<string | null>(rule ? [] : await suppressions.unfixed(file));
  const isWanted = ({ ruleId }: Problem): boolean =>
    !heldBack.has(ruleId) &&
    (rule ? ruleId === rule : !noFix.some((pattern) => matchesRule(pattern, ruleId)));
  if (!(await suppressions.mustStayUsed(file))) {
    const [fixed] = await allPasses(source, fixer, isWanted);
    return fixed;
  }

  const undone = { done: false, text: source.text };
  const first = await lint(source, 0);
  if (!first) return undone;
  const lintOnce: Fixer["lint"] = async (each, pass) => (pass === 0 ? first : lint(each, pass));
  const { shown, unused: typed } = await suppressions.apply(file, first.problems);
  // Older versions fix suppressed problems, and then fail. Such fixes are held back, and no others.
  const shownRules = new Set(shown.map((each) => each.ruleId));
  for (const { ruleId } of rule ? [] : first.problems) {
    if (ruleId && !shownRules.has(ruleId) && !typed.includes(ruleId)) heldBack.add(ruleId);
  }
  for (;;) {
    const [result, remaining] = await allPasses(source, { ...fixer, lint: lintOnce }, isWanted);
    const last = { file, text: result.text };
    const problems = result.done && (remaining ?? (await lint(last, MAX_FIX_PASSES))?.problems);
    if (!problems) return undone;
    const { unused: fixed } = await suppressions.apply(file, problems);
    const newlyUnused = fixed.filter((each) => !typed.includes(each) && !heldBack.has(each));
    if (rule || newlyUnused.length === 0) return { ...result, unused: { typed, fixed } };
    for (const each of newlyUnused) heldBack.add(each);
  }
}
