// A pass that is only for its fixes can leave out the rules that have no part in any.
import type { ConfigRules } from "./config-rules";

/** In these packages no rule affects another, except those below. Other packages are not known. */
const KNOWN =
  /^(eslint|@typescript-eslint(\/eslint-plugin)?|(eslint-plugin-)?(import|import-x|n|unicorn|jsx-a11y|react-hooks))$/;
/** They mark variables as used, which a rule with a fix may go by. */
const FEEDS_OTHERS = /(^|\/)(no-unused-vars|naming-convention)$/;

/** Whether a directive is unused, and so to be removed, depends on the rules that run. */
export function hasDirectives(text: string): boolean {
  return /eslint-(dis|en)able/.test(text);
}

export function isNeedlessForFixes(rule: string, rules: ConfigRules): boolean {
  const meta = rules.definitionOf(rule)?.meta;
  if (!meta || meta.fixable) return false;
  return !FEEDS_OTHERS.test(rule) && KNOWN.test(rules.packageOf(rule));
}
