// The public protocol, as docs/protocol.md has it. A field that is marked private is no part of it.
import * as v from "valibot";
import { command, document, index, type optionsSchema, tool } from "./fields";

export const publicCommands = [
  command("lint", {
    ...document,
    /** A native tool's problems come with their fixes only if this is set, as that takes time. */
    withFixes: v.optional(v.boolean()),
    /** Private: send what is known so far as progress. */
    streams: v.optional(v.boolean()),
  }),
  command("fix", {
    ...document,
    only: v.optional(tool),
    /** Private: apply no formatter. */
    fixersOnly: v.optional(v.boolean()),
    /** Private: apply the fixes of this rule alone. */
    rule: v.optional(v.string()),
  }),
  command("format", { ...document, range: v.optional(v.tuple([index, index])) }),
] as const;

export interface PublicResults {
  lint: LintResult;
  fix: TextResult;
  format: TextResult;
}

export type Options = v.InferOutput<typeof optionsSchema>;

export type Environment = Record<string, string | undefined>;

/** Offsets count UTF-16 units after any BOM; -1 stands for the BOM itself. */
export interface Fix {
  range: [number, number];
  text: string;
}

/** ESLint's message. Lines and UTF-16 columns count from 1, and the end is exclusive. */
export interface Problem {
  ruleId: string | null;
  /** 1 is a warning and 2 an error. 0, for information, comes only from options. */
  severity: 0 | 1 | 2;
  message: string;
  fatal?: boolean;
  line?: number;
  column?: number;
  endLine?: number;
  endColumn?: number;
  fix?: Fix;
  suggestions?: { desc: string; fix: Fix }[];
  /** The name of the tool that found it, unless that is ESLint. */
  source?: string;
  /** Private: a bulk suppression hides it from the tool's own command. */
  isSuppressed?: true;
  /** Private: the comments that would disable it, from a tool that writes its own. */
  disable?: { line?: Fix; file?: Fix };
}

export interface RuleDocs {
  description?: string;
  url?: string;
}

export interface LintResult {
  problems: Problem[];
  rules: Record<string, RuleDocs>;
  /** Why no linter applies to this file. */
  skipped?: string;
  /** Private: why a linter that the project wants does not run, such as that it is not installed. */
  refusal?: string;
  /** Private: one of several linters has failed, and a problem says why. */
  hasFailed?: true;
}

/** Private: the problems of the rules that are quick. */
export interface EarlyResult extends LintResult {
  /** These rules have yet to run. */
  pending: Problem["ruleId"][];
}

export interface TextResult {
  text: string;
  /** What was left undone, and why. */
  notes: string[];
  /** Private: the first of those that the user would not expect, and must be told. */
  miss?: string;
}
