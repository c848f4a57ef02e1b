import type { ESLint, Rule } from "eslint";

/** The API before ESLint 7. */
interface CliEngine {
  executeOnText(text: string, file: string, warnIgnored: true): { results: ESLint.LintResult[] };
  getConfigForFile(file: string): unknown;
  isPathIgnored(file: string): boolean;
  getRules?(): Map<string, Rule.RuleModule>;
}

export type Instance = ESLint | CliEngine;
export type InstanceClass = new (options: { cwd: string }) => Instance;
