// Each action carries its edit: ALE resolves nothing, and drops an edit that comes with a command.
import { type CodeAction, CodeActionKind, type CodeActionParams } from "vscode-languageserver";
import { headline } from "../failure";
import type { Problem } from "../protocol";
import { applyFixes } from "../text/fixes";
import { toDiagnostic } from "./diagnostics";
import { type Scope, disabledTexts } from "./disable";
import type { Document } from "./document";
import { type Placed, problemsNear } from "./nearby";
import type { Tools } from "./tools";

export const FIX_ALL = `${CodeActionKind.SourceFixAll}.eslint`;

/** An action without a text, or whose text is no different, is left out. */
interface Offer {
  title: string;
  text: string | undefined;
  problem?: Problem;
  isPreferred?: boolean;
}

/** Two problems of one rule would fill the menu with entries that read the same. */
function nearestOfEachRule(near: Placed[]): Placed[] {
  const seen = new Set<string | null>();
  return near.filter(({ problem }) => !seen.has(problem.ruleId) && seen.add(problem.ruleId));
}

export async function codeActions(
  tools: Tools,
  document: Document,
  { range, context: { only } }: CodeActionParams,
  signal: AbortSignal,
): Promise<CodeAction[]> {
  const isAskedFor = (kind: string): boolean =>
    only?.some((each) => kind === each || kind.startsWith(`${each}.`)) ?? false;
  const wantsQuickFixes = !only?.length || isAskedFor(CodeActionKind.QuickFix);
  if (!wantsQuickFixes && !isAskedFor(FIX_ALL)) return [];

  const result = await tools.ask("lint", document, signal);
  const fixable = result.problems.filter((problem) => problem.fix);
  const near = wantsQuickFixes
    ? nearestOfEachRule(problemsNear(document, result.problems, range))
    : [];

  // A rule may crash on a changed text, which must not cost the other actions.
  const orNothing = <T>(work: Promise<T>): Promise<T | undefined> => work.catch(() => undefined);
  const fixed = async (rule?: string): Promise<string | undefined> =>
    (await orNothing(tools.ask("fix", document, signal, { only: "eslint", rule })))?.text;

  async function fixesOf({ problem }: Placed): Promise<Offer[]> {
    const { ruleId, message, fix, suggestions = [] } = problem;
    const suffix = ruleId ? ` (${ruleId})` : "";
    const offers: Offer[] = suggestions.map(({ desc, fix }) => ({
      title: headline(desc) + suffix,
      text: applyFixes(document.text, [fix]),
      problem,
    }));
    if (!fix) return offers;
    const text = applyFixes(document.text, [fix]);
    offers.unshift({
      title: `Fix: ${headline(message)}${suffix}`,
      text,
      problem,
      isPreferred: true,
    });
    if (ruleId && fixable.some((other) => other !== problem && other.ruleId === ruleId)) {
      offers.push({ title: `Fix all ${ruleId} problems`, text: await fixed(ruleId), problem });
    }
    return offers;
  }

  /** For the nearest problem's line alone, so that a large selection takes no longer. */
  async function disables(scope: Scope): Promise<Offer[]> {
    const ofRules = near.filter(({ problem }) => problem.ruleId);
    const line = ofRules[0]?.range.start.line;
    if (line === undefined) return [];
    const problems = ofRules
      .filter(({ range }) => range.start.line === line)
      .map((each) => each.problem);
    const rules = problems.flatMap(({ ruleId }) => ruleId ?? []);
    // A trial must see the rules that the user has hidden, the probe among them.
    const options = { ...tools.options, severity: undefined };
    const lint = async (text: string): Promise<Problem[]> =>
      (await tools.ask("lint", document, signal, { text, options })).problems;
    const texts = await orNothing(disabledTexts(document, lint, { scope, line, rules }));
    return problems.map((problem) => ({
      title: `Disable ${problem.ruleId} for this ${scope}`,
      text: texts?.get(problem.ruleId ?? ""),
      problem,
    }));
  }

  function toAction(kind: string, { title, text, problem, isPreferred }: Offer): CodeAction[] {
    const edits = text === undefined ? [] : document.editsTo(text);
    if (edits.length === 0) return [];
    const isShown = problem && document.editor.diagnostics !== "none";
    const diagnostics = isShown ? [toDiagnostic(document, result, problem)] : undefined;
    return [
      { title, kind, isPreferred, diagnostics, edit: { changes: { [document.uri]: edits } } },
    ];
  }

  // Problems that the user has hidden are still fixed on save, so that cannot go by `fixable`.
  const offersFixAll = isAskedFor(FIX_ALL) || (near.length > 0 && fixable.length > 0);
  const [fixes, text, ...comments] = await Promise.all([
    Promise.all(near.map(fixesOf)),
    offersFixAll ? fixed() : undefined,
    disables("line"),
    disables("file"),
  ]);
  const quickFix = (offer: Offer): CodeAction[] => toAction(CodeActionKind.QuickFix, offer);
  const fixAllKind = isAskedFor(FIX_ALL) ? FIX_ALL : CodeActionKind.QuickFix;
  return [
    ...fixes.flat().flatMap(quickFix),
    ...toAction(fixAllKind, { title: "Fix all auto-fixable problems", text }),
    ...comments.flat().flatMap(quickFix),
  ];
}
