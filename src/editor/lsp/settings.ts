import type { Options } from "../../protocol/public";
import { TOOLS } from "../../tools";

const NAMES = ["noFix", "severity", ...TOOLS.flatMap(({ options }) => Object.keys(options))];

/** The daemon checks the values, and its complaint reaches the user like any broken setup. */
export function optionsIn(settings: unknown): Options {
  return Object.fromEntries(
    Object.entries(settings ?? {}).filter(
      ([name, value]) => NAMES.includes(name) && value !== null && value !== "",
    ),
  );
}
