// A pass that is only for its fixes can leave out the rules that have no part in any.
import type { ConfigRules } from "./config-rules";

/** In these packages no rule feeds another, but for those below. Any other's may. */
const KNOWN =
  /^(eslint|@typescript-eslint(\/eslint-plugin)?|(eslint-plugin-)?(import|import-x|n|unicorn|jsx-a11y|react-hooks))$/;
/** They mark variables as used, which a rule with a fix may go by. */
const FEEDS_OTHERS = /(^|\/)(no-unused-vars|naming-convention)$/;

/** Whether a directive is unused, and so to be removed, depends on the rules that run. */
export function hasDirectives(text: string): boolean {
  return /eslint-(dis|en)able/.test(text);
}

export function skipsInFixPass(
  text: string,
  rules: ConfigRules,
): ((rule: string) => boolean) | undefined {
  if (hasDirectives(text)) return undefined;
  return (rule) => {
    const meta = rules.definitionOf(rule)?.meta;
    return (
      Boolean(meta) &&
      !meta?.fixable &&
      !FEEDS_OTHERS.test(rule) &&
      KNOWN.test(rules.packageOf(rule))
    );
  };
}
