// A pass that is only for its fixes can leave out the rules that have no part in any.
import type { ConfigRules } from "./config-rules";

/** In these packages no rule feeds another, but for those below. Any other's may. */
const KNOWN =
  /^(eslint|@typescript-eslint(\/eslint-plugin)?|(eslint-plugin-)?(import|import-x|n|unicorn|jsx-a11y|react-hooks))$/;
/** They mark variables as used, which a rule with a fix may go by. */
const FEEDS_OTHERS = /(^|\/)(no-unused-vars|naming-convention)$/;
/** Whether it is unused, and so to be removed, depends on every rule. */
const DISABLES_ALL = /eslint-disable(-next-line|-line)?(?![\w-]|[ \t]+[\w@"'])/;

export function skipsInFixPass(
  text: string,
  rules: ConfigRules,
): ((rule: string) => boolean) | undefined {
  if (DISABLES_ALL.test(text)) return undefined;
  const hasDirectives = /eslint-(dis|en)able/.test(text);
  return (rule) => {
    const meta = rules.definitionOf(rule)?.meta;
    // A directive that names it is removed unless it reports.
    const isNamed = hasDirectives && text.includes(rule);
    return (
      Boolean(meta) &&
      !meta?.fixable &&
      !isNamed &&
      !FEEDS_OTHERS.test(rule) &&
      KNOWN.test(rules.packageOf(rule))
    );
  };
}
