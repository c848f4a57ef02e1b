/** `*` matches anything, slashes too; every other character stands for itself. */
export function matchesRule(pattern: string, ruleId: string | null): boolean {
  const source = pattern.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*");
  if (ruleId === null) return false;
  // oxlint prints `plugin(rule)` for what its config, like ESLint's, calls `plugin/rule` or `rule`.
  const [, plugin, rule] = /^(.+)\((.+)\)$/.exec(ruleId) ?? [];
  const names = rule ? [ruleId, `${plugin}/${rule}`, rule] : [ruleId];
  return names.some((name) => new RegExp(`^${source}$`).test(name));
}
