import type { Hover, Position } from "vscode-languageserver";
import type { LintResult } from "../../protocol/public";
import type { Document } from "./document";
import { covers, problemsNear } from "../actions/nearby";

function describe(ruleId: string, { rules }: LintResult, asMarkdown: boolean): string {
  const { description, url } = rules[ruleId] ?? {};
  const name = asMarkdown ? `\`${ruleId}\`` : ruleId;
  const heading = description ? `${name}: ${description}` : name;
  if (!url) return heading;
  return asMarkdown ? `${heading}\n\n<${url}>` : `${heading}\n${url}`;
}

export function hoverAt(document: Document, result: LintResult, position: Position): Hover | null {
  const { isAle, readsMarkdown } = document.editor;
  const near = problemsNear(document, result.problems, { start: position, end: position });
  // ALE echoes a problem from anywhere on its line, so its users ask from there too.
  const meant = near.filter(
    ({ range }) => covers(range, position) || (isAle && range.start.line === position.line),
  );
  const ruleIds = [...new Set(meant.flatMap(({ problem }) => problem.ruleId ?? []))];
  if (ruleIds.length === 0) return null;
  const value = ruleIds.map((ruleId) => describe(ruleId, result, readsMarkdown)).join("\n\n");
  return { contents: { kind: readsMarkdown ? "markdown" : "plaintext", value } };
}
