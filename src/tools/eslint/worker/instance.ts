import type { ESLint, Rule } from "eslint";

/** The API before ESLint 7, and what lies behind it for eslintrc since. */
export interface CliEngine {
  executeOnText(text: string, file: string, warnIgnored: true): { results: ESLint.LintResult[] };
  getConfigForFile(file: string): { parser?: string | null; settings?: object };
  isPathIgnored(file: string): boolean;
  getRules?(): Map<string, Rule.RuleModule>;
}

export type Instance = ESLint | CliEngine;
export type InstanceClass = new (options: { cwd: string }) => Instance;

/** A file that stands for its directory. ESLint gives a text without a file the same name. */
export const PLACEHOLDER = "__placeholder__.js";

/** What a config and the flags say about files. The path of a directory ends with a slash. */
export interface Coverage {
  /** Whether a file that is asked for by name is passed over. */
  isIgnored(file: string): Promise<boolean>;
  /**
   * Loads the config, and gives the command's own search of a directory: its files, in their order.
   * Where the tool allows it, the search stops at subdirectories, and lists those that it would enter.
   */
  searchOf(directory: string): Promise<() => Promise<string[]>>;
  /** Of paths that have another config, those that a command which is run here would ignore. */
  ignoredInPackages(paths: string[]): Promise<string[]>;
}
