// This is what keg needs of a tool. Each tool is one folder that implements it, and an entry in
// index.ts.
import type { ObjectEntries } from "valibot";
import type { Served, Skipped, Subject, Target } from "../project/target";
import type { AstNode, FileProblems, Profile, Summary } from "../protocol/private";
import type { LintResult, Problem, TextResult } from "../protocol/public";
import type { Params, RequestOf } from "../protocol/requests";
import type { CommandSpec, EditorSpec, FileText, Program } from "../protocol/worker";
import type { ServerKind } from "../servers/server";
import type { Context, Document } from "./context";

export interface Tool {
  /** This is its folder's name, by which requests choose it. */
  id: string;
  /** This is its name in messages. */
  name: string;
  /** The options that are its own, in requests and in the language server's settings. */
  options: ObjectEntries;
  /** The one of those that has the flags given to :KegLint or :KegFix, if it takes them. */
  listFlags?: string;
  /** The names of its configs and ignore files. A final `*` stands for any characters. */
  setupFiles: string[];
  /** A tool has this if it runs as a language server, and not in a worker. */
  server?: ServerKind;

  /** Which install and config serve a file, or why the project does not use the tool for it. */
  find(subject: Subject): Target;
  /** Asks the tool itself whether it takes a file, without the file's text. */
  whyNotCovered(context: Context, target: Served, hints: FileHints): Promise<Skipped | undefined>;

  linter?: Linter;
  fixer?: Fixer;
  formatter?: Formatter;
  commands?: Commands;
}

/** What an editor knows of a file whose name may not tell its language. */
export interface FileHints {
  language?: string;
  shebang?: string;
  /** This is what the tool is wanted as, in case that it can be both. */
  role?: "linter" | "formatter";
}

/** Some files and directories, and the buffers whose text stands in for their file's. */
export type Selection = Pick<Params<"lint-paths">, "paths" | "unsaved" | "unsent">;

export interface Linter {
  /** Its problems have this as their `source`. */
  source?: string;
  lint(context: Context, target: Served, text: string): Promise<LintResult & Partial<Skipped>>;
  /** Lints what the tool's own command would, and tells of each file as its result comes. */
  lintFiles(
    context: Context,
    selection: Selection,
    onLinted: (linted: FileProblems, total: number) => void,
  ): Promise<Summary>;
  /** For each rule, the text with a comment that disables it. Only comments that work are given. */
  disableComments?(
    source: FileText,
    lint: (text: string) => Promise<Problem[]>,
    request: DisableRequest,
  ): Promise<Map<string, string>>;
  inspector?: Inspector;
}

export interface DisableRequest {
  scope: "line" | "file";
  rules: string[];
  /** Lines count from 0. */
  line: number;
  /** Whether the editor counts a lone CR as the end of a line. */
  breaksAtCr?: boolean;
}

/** An inspector serves the commands for people who write rules. */
export interface Inspector {
  ast(context: Context, target: Served, text: string): Promise<AstNode>;
  profile(context: Context, target: Served, text: string): Promise<Profile>;
  query(
    context: Context,
    selection: Selection & { selector: string },
    onFound: (source: FileText, ranges: [number, number][], total: number) => void,
  ): Promise<Summary>;
}

export interface Fixer {
  /** With `rule`, applies the fixes of that rule alone. */
  fix(context: Context, target: Served, text: string, rule?: string): Promise<FixResult>;
  /** Fixes what the tool's own command would, as the disk has it. Nothing is written. */
  fixFiles(
    context: Context,
    paths: string[],
    onProgress: (done: number, total: number) => void,
  ): Promise<FixedFiles>;
}

export interface FixResult {
  /** This is absent if nothing was fixed. */
  text?: string;
  skipped?: Skipped;
  /** Why it could not work on the text. With a line, the text is at fault. */
  fatal?: Problem;
  /** Gets the text that is about to be saved, and may give an earlier one in its place. */
  holdBack?(final: string, typed: string): Promise<{ text: string; reason: string } | undefined>;
}

export interface FixedFiles {
  /** The key is the file. The hash is that of the text that was read. */
  results: Map<string, FixResult & { hash: string }>;
  /** A tool that gives no results names the files that may have fixes, and counts all that it takes. */
  toFix?: Set<string>;
  total?: number;
  failures: string[];
  /** The files and directories on which the tool has failed. */
  failed: Set<string>;
  /** Why there was nothing to fix, if there was nothing. */
  whyNone?: string;
}

export interface FilesToFormat {
  /** A tool may leave out the files that it finds formatted, and with `checks` it should. */
  files: string[];
  failures: string[];
  /** How many files it takes, if it has left some out. */
  total?: number;
  /** All in which it has looked, if that is known. */
  directories?: string[];
  /** What it has found in a file, if it has gone so far. */
  problems?: Map<string, Problem>;
}

export interface Formatter {
  format(
    context: Context,
    target: Served,
    document: Omit<Document, "file">,
    range?: [number, number],
  ): Promise<TextResult>;
  /** The files that the tool's own command would format, in its order. */
  filesIn(context: Context, paths: string[], options?: { checks: boolean }): Promise<FilesToFormat>;
  /** True if a script formats with it, and false if the scripts use it only to lint. */
  isInScripts(target: Served): boolean | undefined;
  /** Gives the reason if neither the scripts nor the config ask it to format. */
  whyUnused?(target: Served): string | undefined;
}

/** A tool has this if one of keg's commands can replace its own. */
export interface Commands {
  programs: string[];
  /** Describes a worker for such command lines alone. The daemon adds what all tools share. */
  ownWorker(context: Context, request: RequestOf<"run">): Program & Pick<CommandSpec, "configs">;
  /** Gives the editors' worker, if the run can use that. */
  sharedWorker?(context: Context, request: RequestOf<"run">): EditorSpec | undefined;
}
