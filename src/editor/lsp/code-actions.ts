// Each action carries its edit: ALE resolves nothing, and drops an edit that comes with a command.
import { type CodeAction, CodeActionKind, type CodeActionParams } from "vscode-languageserver";
import { TOOLS } from "../../tools";
import { problemsNear } from "../actions/nearby";
import { type Linting, type Offer, nearestOfEachRule, offersFor } from "../actions/offers";
import { toDiagnostic } from "./diagnostics";
import type { Document } from "./document";
import type { Tools } from "./tools";

/** Users' settings name this kind, which is that of the own server of the linter that has no `source`. */
export const FIX_ALL = `${CodeActionKind.SourceFixAll}.${TOOLS.find(({ linter }) => linter && !linter.source)?.id}`;

export async function codeActions(
  tools: Tools,
  document: Document,
  { range, context: { only } }: CodeActionParams,
  signal: AbortSignal,
): Promise<CodeAction[]> {
  const isAskedFor = (kind: string): boolean =>
    only?.some((each) => kind === each || kind.startsWith(`${each}.`)) ?? false;
  const wantsQuickFixes = !only?.length || isAskedFor(CodeActionKind.QuickFix);
  const wantsFixAll = isAskedFor(FIX_ALL);
  if (!wantsQuickFixes && !wantsFixAll) return [];

  const result = await tools.ask("lint", document, signal, { withFixes: true });
  const { problems } = result;
  const near = wantsQuickFixes ? nearestOfEachRule(problemsNear(document, problems, range)) : [];
  const options = { ...tools.options, severity: undefined };
  const linting: Linting = {
    lint: async (text) => (await tools.ask("lint", document, signal, { text, options })).problems,
    fix: async (rule) =>
      (await tools.ask("fix", document, signal, { fixersOnly: true, rule })).text,
  };

  function toAction(kind: string, { title, text, problem, isPreferred }: Offer): CodeAction[] {
    const edits = document.editsTo(text);
    if (edits.length === 0) return [];
    const isShown = problem && document.editor.diagnostics !== "none";
    const diagnostics = isShown ? [toDiagnostic(document, result, problem)] : undefined;
    return [
      { title, kind, isPreferred, diagnostics, edit: { changes: { [document.uri]: edits } } },
    ];
  }

  const { breaksAtCr } = document.editor;
  const offers = await offersFor(document, linting, { problems, near, wantsFixAll, breaksAtCr });
  const quickFix = (offer: Offer): CodeAction[] => toAction(CodeActionKind.QuickFix, offer);
  return [
    ...offers.fixes.flatMap(quickFix),
    ...offers.fixAll.flatMap((offer) => (wantsFixAll ? toAction(FIX_ALL, offer) : quickFix(offer))),
    ...offers.comments.flatMap(quickFix),
  ];
}
