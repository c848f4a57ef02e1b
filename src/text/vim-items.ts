import { headline } from "../failure";
import type { LintResult } from "../protocol/public";
import type { VimItem } from "../protocol/vim";
import type { Positions } from "./positions";
import { forVim } from "./vim-buffer";

const TYPES = ["I", "W", "E"] as const;

/** Problems as the items of ALE's and Vim's lists. */
export function toItems({ problems, rules }: LintResult, positions: Positions): VimItem[] {
  return problems.map((problem) => {
    const message = forVim(problem.message);
    const item: VimItem = {
      ...positions.vimRange(positions.rangeOf(problem)),
      type: TYPES[problem.severity],
      text: message.includes("\n") ? headline(message) : message,
    };
    if (problem.ruleId) item.code = problem.ruleId;
    const url = rules[problem.ruleId ?? ""]?.url;
    if (url || item.text !== message) item.detail = url ? `${message}\n\n${url}` : message;
    // ALE shows all of these under keg's name.
    if (problem.source && !item.text.startsWith(problem.source))
      item.text += ` [${problem.source}]`;
    return item;
  });
}
