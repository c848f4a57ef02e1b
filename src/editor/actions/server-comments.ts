// A language server's disable comment goes in whatever the place, and always ends in a line feed.
// So it is tried by a lint, and so are its other forms.
import type { Fix, Problem } from "../../protocol/public";
import { lineBreakOf } from "../../text/coordinates";
import { applyFixes, withoutBom } from "../../text/fixes";

function count(problems: Problem[], rule: string | null): number {
  return problems.filter(({ ruleId }) => ruleId === rule).length;
}

function formsOf(fix: Fix, text: string): Fix[] {
  const own = { ...fix, text: fix.text.replace(/\r?\n/g, lineBreakOf(text)) };
  const shebang = /^#!.*\r?\n/.exec(withoutBom(text))?.[0].length;
  if (shebang && fix.range[1] === 0) return [{ ...own, range: [shebang, shebang] }];
  const inJsx = own.text.replace(/\/\/ (.*)/, "{/* $1 */}");
  return inJsx === own.text ? [own] : [own, { ...own, text: inJsx }];
}

/** Gives the text with a comment that silences the rule, if there is one. */
export async function withServerComment(
  { text, problems }: { text: string; problems: Problem[] },
  fix: Fix,
  rule: string,
  lint: (text: string) => Promise<Problem[]>,
): Promise<string | undefined> {
  for (const form of formsOf(fix, text)) {
    const changed = applyFixes(text, [form]);
    const after = await lint(changed);
    // A syntax error has no rule, and silences all.
    const parses = count(after, null) <= count(problems, null);
    if (parses && count(after, rule) < count(problems, rule)) return changed;
  }
  return undefined;
}
