// Stylelint's disable comments. Each is tried by a lint, since not every place can take one.
import type { Problem } from "../../protocol/public";
import { lineBreakOf, linesOf } from "../../text/coordinates";
import { withoutBom } from "../../text/fixes";
import type { Linter } from "../tool";

export const disableComments: Linter["disableComments"] = async ({ text }, lint, request) => {
  const { scope, line, rules, breaksAtCr } = request;
  const body = withoutBom(text);
  const lines = linesOf(body, breaksAtCr);
  // In a component, the style sheet begins after its tag.
  const top = lines.slice(0, line).findLastIndex((each) => /<style\b|^@charset/.test(each)) + 1;
  const place = scope === "line" ? line : top;
  const indentation = /^[ \t]*/.exec(lines[place] ?? "")?.[0];
  const before = await lint(text);
  const texts = new Map<string, string>();
  for (const rule of rules) {
    const comment = `/* stylelint-disable${scope === "line" ? "-next-line" : ""} ${rule} */`;
    const added = lines.toSpliced(place, 0, indentation + comment + lineBreakOf(body));
    const changed = text.slice(0, text.length - body.length) + added.join("");
    const count = (all: Problem[]): number => all.filter(({ ruleId }) => ruleId === rule).length;
    const after = await lint(changed);
    if (count(after) < count(before) && !after.some(({ fatal }) => fatal)) texts.set(rule, changed);
  }
  return texts;
};
