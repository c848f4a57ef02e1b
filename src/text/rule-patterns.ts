/** `*` matches anything, slashes too; every other character stands for itself. */
export function matchesRule(pattern: string, ruleId: string | null): boolean {
  const source = pattern.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*");
  return ruleId !== null && new RegExp(`^${source}$`).test(ruleId);
}
