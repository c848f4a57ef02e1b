// The parts that requests are made of.
import * as v from "valibot";
import { PROTOCOL_VERSION } from "../wire";

export const absolutePath = v.pipe(
  v.string(),
  v.regex(/^\/[^\0]*$/, "Expected an absolute path without NULs"),
);
export const index = v.pipe(v.number(), v.integer(), v.minValue(0));

/** Each tool has options of its own too, which the daemon checks. */
export const optionsSchema = v.looseObject({
  /** Turns tools on or off by their ids. Vim's numbers count as booleans. */
  tools: v.optional(v.record(v.string(), v.union([v.boolean(), v.number()]))),
  /** Patterns of rules that are reported but never fixed. */
  noFix: v.optional(v.array(v.string())),
  /** Limits a save to the changed lines, to errors, or to formatters that have a config. */
  saveOnly: v.optional(v.array(v.picklist(["changed", "errors", "configured"]))),
  /** Whether the problems that bulk suppressions hide are given as hints. */
  showSuppressed: v.optional(v.union([v.boolean(), v.number()])),
  /** Severity by rule pattern. The longest pattern that matches decides. */
  severity: v.optional(
    v.record(v.string(), v.picklist(["off", "info", "warn", "warning", "error"])),
  ),
});

export const envelope = { v: v.literal(PROTOCOL_VERSION), id: v.number() };
export const caller = {
  ...envelope,
  cwd: v.optional(absolutePath),
  env: v.optional(v.record(v.string(), v.string())),
  node: v.optional(absolutePath),
  options: v.optional(optionsSchema),
};
export const file = {
  ...caller,
  file: absolutePath,
  /** A Vim filetype or LSP language id, for files whose name does not tell. */
  language: v.optional(v.string()),
};
export const document = { ...file, text: v.string() };
/** A tool's id. */
export const tool = v.string();

export function command<const Name extends string, Entries extends v.ObjectEntries>(
  name: Name,
  entries: Entries,
): v.ObjectSchema<Entries & { command: v.LiteralSchema<Name, undefined> }, undefined> {
  return v.object({ ...entries, command: v.literal(name) });
}
