// A language server's disable comment goes in whatever the place. So it is tried by a lint, and so are
// its other forms.
import type { Fix, Problem } from "../../protocol/public";
import { applyFixes, withoutBom } from "../../text/fixes";

function count(problems: Problem[], rule: string | null): number {
  return problems.filter(({ ruleId }) => ruleId === rule).length;
}

function formsOf(fix: Fix, text: string): Fix[] {
  const body = withoutBom(text);
  const shebang = /^#!.*\r?\n/.exec(body)?.[0].length;
  if (shebang && fix.range[1] === 0) return [{ ...fix, range: [shebang, shebang] }];
  const inJsx = fix.text.replace(/\/\/ (.*)/, "{/* $1 */}");
  // Between two lines of JSX text, a comment would take away their space.
  const fitsJsx = inJsx !== fix.text && /^\s*[<{]/.test(body.slice(fix.range[1]));
  return fitsJsx ? [fix, { ...fix, text: inJsx }] : [fix];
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
