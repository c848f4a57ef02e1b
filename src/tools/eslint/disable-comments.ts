// Writes disable comments. Each is tried through ESLint first, and offered only if it works.
import type { Problem } from "../../protocol/public";
import type { FileText } from "../../protocol/worker";
import { Coordinates, lineBreakOf, linesOf } from "../../text/coordinates";
import { withoutBom } from "../../text/fixes";
import type { DisableRequest } from "../tool";
import { type Place, placesAboveLine, placesAtTop } from "./comment-places";

type Lint = (text: string) => Promise<Problem[]>;

/** ESLint reports an unknown rule in a disable comment, which proves that it is a comment there. */
const PROBE = "keg-probe";

interface Candidate {
  /** The comment's line, which is new unless an existing comment is extended. */
  line: number;
  isNew: boolean;
  /** Vue's, Svelte's and HTML's plugins read their comments themselves, and ignore the probe. */
  takesProbe: boolean;
  write(rules: string[]): string;
}

function candidatesFor(
  { file, text }: FileText,
  { scope, line, breaksAtCr }: Omit<DisableRequest, "rules">,
): Candidate[] {
  const body = withoutBom(text);
  const lines = linesOf(body, breaksAtCr);
  const replacing = (index: number, content: string): string =>
    text.slice(0, -body.length) + lines.toSpliced(index, 1, content).join("");
  const takesProbe = (open: string): boolean =>
    !open.startsWith("<!--") || /\.(md|markdown)$/i.test(file);

  function extending(directive: string, index: number): Candidate | undefined {
    const content = lines[index] ?? "";
    const rule = String.raw`[\w@][\w@/.-]*(?<!-)`;
    const pattern = String.raw`(//|/\*|<!--|#)\s*${directive}\s+${rule}(\s*,\s*${rule})*`;
    const match = new RegExp(pattern).exec(content);
    if (!match) return undefined;
    const end = match.index + match[0].length;
    const write = (rules: string[]): string =>
      replacing(index, [content.slice(0, end), ...rules].join(", ") + content.slice(end));
    return { line: index, isNew: false, takesProbe: takesProbe(match[0]), write };
  }

  function adding(directive: string, { line: index, open, close }: Place): Candidate {
    const below = lines[index] ?? "";
    const indent = /^[ \t]*/.exec(below)?.[0] ?? "";
    const end = `${close}${lineBreakOf(body)}${below}`;
    const write = (rules: string[]): string =>
      replacing(index, `${indent}${open}${directive} ${rules.join(", ")}${end}`);
    return { line: index, isNew: true, takesProbe: takesProbe(open), write };
  }

  if (scope === "file") {
    return placesAtTop(file, lines, line).map(
      (place) =>
        extending("eslint-disable", place.line) ??
        (place.open.startsWith("<!--") ? extending("eslint-disable", place.line - 1) : undefined) ??
        adding("eslint-disable", place),
    );
  }
  const existing =
    extending("eslint-disable-next-line", line - 1) ?? extending("eslint-disable-line", line);
  if (existing) return [existing];
  return placesAboveLine(file, lines, line).map((place) =>
    adding("eslint-disable-next-line", place),
  );
}

/**
 * The text with each rule disabled, for the rules where that works. All are tried in one lint,
 * because in a typed project each lint of a new text takes a while.
 */
export async function disableComments(
  document: FileText,
  lint: Lint,
  { scope, line, breaksAtCr, rules }: DisableRequest,
): Promise<Map<string, string>> {
  async function problemsIn(text: string): Promise<(Problem & { row: number })[]> {
    const coordinates = new Coordinates(document.file, text, { breaksAtCr });
    const problems = await lint(text);
    return problems.map((each) => ({ ...each, row: coordinates.rangeOf(each).start.line }));
  }

  const known = new Set(
    (await problemsIn(document.text)).map((each) => `${each.row} ${each.ruleId}`),
  );
  for (const comment of candidatesFor(document, { scope, line, breaksAtCr })) {
    const found = await problemsIn(comment.write(comment.takesProbe ? [...rules, PROBE] : rules));
    if (found.some(({ fatal }) => fatal)) break;
    if (comment.takesProbe && !found.some(({ ruleId }) => ruleId === PROBE)) continue;

    // What rules say of the comment itself, such as that it is long, is no reason to withhold it.
    const { line: own, isNew } = comment;
    const left = found
      .filter(({ row, ruleId }) => row !== own || (!isNew && known.has(`${row} ${ruleId}`)))
      .map(({ row, ruleId }) => ({ ruleId, row: isNew && row > own ? row - 1 : row }));
    if (left.some(({ row, ruleId }) => !known.has(`${row} ${ruleId}`))) break;
    const isSilenced = (rule: string): boolean =>
      !left.some(({ row, ruleId }) => ruleId === rule && (scope === "file" || row === line)) &&
      // A problem of the whole file stays on its first line, which is now the comment's.
      !(own === 0 && line === 0 && found.some(({ row, ruleId }) => ruleId === rule && row === 0));
    return new Map(rules.filter(isSilenced).map((rule) => [rule, comment.write([rule])]));
  }
  return new Map();
}
