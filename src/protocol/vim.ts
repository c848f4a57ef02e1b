// What Vim asks about its buffers, and the forms that it takes answers in. All is private.
import * as v from "valibot";
import type { ErrorBody } from "../failure";
import { caller, command, file, index, tool } from "./fields";
import type { LintResult } from "./public";

const bufferFormat = v.object({
  fileformat: v.picklist(["unix", "dos", "mac"]),
  bom: v.boolean(),
  finalNewline: v.boolean(),
});
export const content = { lines: v.array(v.string()), format: bufferFormat };
const buffer = {
  ...file,
  ...content,
  /** Its number, and those of the buffers in Vim's windows, whose requests go first. */
  buffer: v.optional(index),
  shown: v.optional(v.array(index)),
};

export const vimCommands = [
  command("vim-lint", {
    ...buffer,
    fixAhead: v.array(tool),
    cursor: v.optional(index),
    /** The buffer has been in Insert mode since its last lint. */
    followsTyping: v.optional(v.boolean()),
  }),
  command("vim-fix", {
    ...buffer,
    tools: v.array(tool),
    /** The buffer's lines, where an earlier fixer has made `lines` differ from them. */
    base: v.optional(v.array(v.string())),
    /** What Vim read the file as, unless that was UTF-8. */
    encoding: v.optional(v.string()),
    /** The user has asked for this fix, so the limits of a save do not apply. */
    isWhole: v.optional(v.boolean()),
    /** First and last line to format, from 1. */
    range: v.optional(v.tuple([index, index])),
  }),
  command("vim-actions", {
    ...buffer,
    encoding: v.optional(v.string()),
    range: v.tuple([index, index]),
    /** The cursor's byte in the first line, from 1. */
    column: index,
  }),
  command("vim-ahead", {
    ...buffer,
    lints: v.boolean(),
    tools: v.array(tool),
    /** ALE shows nothing in Insert mode. In others, a slow lint's first problems are sent as progress. */
    isTyping: v.optional(v.boolean()),
    cursor: v.optional(index),
  }),
  /** Whether the tools would take the file, asked without its text. */
  command("vim-covers", { ...file, tools: v.array(tool), shebang: v.optional(v.string()) }),
  /** Vim acknowledges all changes so far. From then on each change is repeated until it does so. */
  command("vim-heard", caller),
  command("vim-warm", {
    ...buffer,
    /** By default, all. */
    tools: v.optional(v.array(tool)),
    lintersOnly: v.optional(v.boolean()),
    /** Answer once the tools have loaded, with how each stands. */
    reports: v.optional(v.boolean()),
  }),
] as const;

export interface VimResults {
  "vim-lint": VimLint;
  "vim-fix": { edits: LineEdit[]; format: BufferFormat; notes: string[]; miss?: string };
  "vim-actions": { actions: VimAction[]; whyNone: string };
  "vim-ahead": null;
  "vim-covers": Coverage;
  "vim-heard": null;
  "vim-warm": Readiness[];
}

export interface VimLint extends Pick<LintResult, "refusal" | "hasFailed"> {
  items: VimItem[];
  notes: string[];
  cut?: Cut;
}

export interface Coverage {
  states: [linters: Readiness, formatters: Readiness];
  /** A lint would get this reply whatever the text. It is absent if the text matters. */
  lint?: { result: VimResults["vim-lint"] } | { error: ErrorBody };
}

export type BufferFormat = v.InferOutput<typeof bufferFormat>;

/** Replaces lines `start` up to `end`, counted from 0. */
export interface LineEdit {
  start: number;
  end: number;
  lines: string[];
}

/** An item of ALE's or Vim's lists: byte columns from 1, and the end is inclusive. */
export interface VimItem {
  filename?: string;
  lnum: number;
  col: number;
  end_lnum?: number;
  end_col?: number;
  type?: "E" | "W" | "I";
  text: string;
  code?: string;
  detail?: string;
}

/** An entry of :KegAction's menu: a change, or lines to show. */
export type VimAction = { title: string } & (
  { edits: LineEdit[]; format: BufferFormat } | { docs: string[] }
);

export type Readiness = "ready" | "failed" | "off";

/** When there are too many problems, only those on the lines from `first` to `last` are sent. */
export interface Cut {
  first: number;
  last: number;
  message: string;
}
