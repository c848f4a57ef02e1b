import type { Options } from "../../protocol/public";

const NAMES = ["noFix", "severity", "prettierFallbackConfig", "eslintFlags", "prettierFlags"];

/** The daemon checks the values, and its complaint reaches the user like any broken setup. */
export function optionsIn(settings: unknown): Options {
  return Object.fromEntries(
    Object.entries(settings ?? {}).filter(
      ([name, value]) => NAMES.includes(name) && value !== null && value !== "",
    ),
  );
}
