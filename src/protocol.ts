// The messages between clients and the daemon. Only `lint`, `fix` and `format` are public
// (docs/protocol.md); the rest may change with any build. Clients import types alone from here.
import * as v from "valibot";
import type { ErrorBody } from "./failure";
import { PROTOCOL_VERSION } from "./wire";
import type { Write } from "./write/safe-write";

// Client to daemon

const absolutePath = v.pipe(
  v.string(),
  v.regex(/^\/[^\0]*$/, "Expected an absolute path without NULs"),
);
const index = v.pipe(v.number(), v.integer(), v.minValue(0));

const optionsSchema = v.object({
  /** Command-line flags, quoted as for a shell. */
  eslintFlags: v.optional(v.string()),
  prettierFlags: v.optional(v.string()),
  /** Turns Prettier on everywhere, with this config for files that have none. */
  prettierFallbackConfig: v.optional(absolutePath),
  /** Patterns of rules that are reported but never fixed. */
  noFix: v.optional(v.array(v.string())),
  /** Severity by rule pattern. The longest pattern that matches decides. */
  severity: v.optional(
    v.record(v.string(), v.picklist(["off", "info", "warn", "warning", "error"])),
  ),
});

const envelope = { v: v.literal(PROTOCOL_VERSION), id: v.number() };
const caller = {
  ...envelope,
  cwd: v.optional(absolutePath),
  env: v.optional(v.record(v.string(), v.string())),
  node: v.optional(absolutePath),
  options: v.optional(optionsSchema),
};
const file = {
  ...caller,
  file: absolutePath,
  /** A Vim filetype or LSP language id, for files whose name does not tell. */
  language: v.optional(v.string()),
};
const document = { ...file, text: v.string() };

const bufferFormat = v.object({
  fileformat: v.picklist(["unix", "dos", "mac"]),
  bom: v.boolean(),
  finalNewline: v.boolean(),
});
const content = { lines: v.array(v.string()), format: bufferFormat };
const buffer = {
  ...file,
  ...content,
  /** Its number, and those of the buffers in Vim's windows, whose requests go first. */
  buffer: v.optional(index),
  shown: v.optional(v.array(index)),
};
const tool = v.picklist(["eslint", "prettier"]);
const paths = {
  ...caller,
  paths: v.array(absolutePath),
  /** Buffers whose text stands in for their file's. */
  unsaved: v.optional(v.array(v.object({ file: absolutePath, ...content }))),
  /** Buffers that could not be sent, and why. Their files do not stand in for them. */
  unsent: v.optional(v.record(v.string(), v.string())),
};

/** A state of the disk. Clients only hand it back. */
const mark = v.object({ state: v.string(), time: v.number(), echoes: index });

const run = {
  ...caller,
  cwd: absolutePath,
  program: v.picklist(["eslint", "prettier", "xo"]),
  install: v.object({
    directory: v.optional(absolutePath),
    owner: v.optional(absolutePath),
    pnp: v.optional(absolutePath),
    version: v.optional(v.string()),
  }),
  args: v.array(v.string()),
  umask: index,
  /** The piped text, if the command is to read any, and the file that it stands for. */
  text: v.optional(v.string()),
  file: v.optional(absolutePath),
  /** Which of the caller's streams are terminals. */
  terminal: v.object({
    stdin: v.boolean(),
    stdout: v.boolean(),
    stderr: v.boolean(),
    columns: v.optional(index),
  }),
  /** For ESLint and xo: print the fixed text in place of the report. */
  fixToStdout: v.optional(v.boolean()),
  /** For Prettier: the config of a text that has none. */
  defaultConfig: v.optional(absolutePath),
  /** For Prettier: the indentation that the caller will add, and lines must leave room for. */
  indentation: v.optional(v.string()),
};

function command<const Name extends string, Entries extends v.ObjectEntries>(
  name: Name,
  entries: Entries,
): v.ObjectSchema<Entries & { command: v.LiteralSchema<Name, undefined> }, undefined> {
  return v.object({ ...entries, command: v.literal(name) });
}

export const requestSchema = v.variant("command", [
  command("lint", document),
  command("fix", {
    ...document,
    only: v.optional(tool),
    /** Private: apply the fixes of this rule alone. */
    rule: v.optional(v.string()),
    /** Private: from a shell, where no audit can put the answer right. */
    isFinal: v.optional(v.boolean()),
  }),
  command("format", { ...document, range: v.optional(v.tuple([index, index])) }),
  command("vim-lint", { ...buffer, fixAhead: v.array(tool), cursor: v.optional(index) }),
  command("vim-fix", {
    ...buffer,
    tools: v.array(tool),
    /** The buffer's lines, where an earlier fixer has made `lines` differ from them. */
    base: v.optional(v.array(v.string())),
    /** What Vim read the file as, unless that was UTF-8. */
    encoding: v.optional(v.string()),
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
  command("vim-ahead", { ...buffer, lints: v.boolean(), tools: v.array(tool) }),
  command("vim-warm", {
    ...buffer,
    tools: v.array(tool),
    /** Answer once the tools have loaded, with how each stands. */
    reports: v.optional(v.boolean()),
  }),
  command("doctor", { ...file, text: v.optional(v.string()) }),
  command("profile", document),
  command("ast", { ...document, withTree: v.optional(v.boolean()) }),
  command("query", { ...paths, selector: v.string() }),
  command("lint-paths", {
    ...paths,
    /** Send the items with the progress too, as they are found. */
    streams: v.optional(v.boolean()),
    /** The digest of a result that the client has. If it still holds, no items are sent. */
    known: v.optional(v.string()),
  }),
  command("lint-files", { ...paths, streams: v.optional(v.boolean()) }),
  command("fix-paths", { ...caller, paths: paths.paths }),
  /** Answered once something may have changed since the mark, and at once without one. */
  command("watch", {
    ...envelope,
    paths: paths.paths,
    /** What the client writes itself. */
    except: v.optional(paths.paths),
    since: v.optional(mark),
  }),
  command("run", run),
  command("stop-with", { ...envelope, pid: v.pipe(index, v.minValue(1)) }),
  command("subscribe", envelope),
  command("cancel", { ...envelope, target: v.number() }),
  command("ping", envelope),
  command("status", envelope),
  command("stop", envelope),
]);

export type Request = v.InferOutput<typeof requestSchema>;
export type Command = Request["command"];
export type RequestOf<C extends Command> = Extract<Request, { command: C }>;
export type Params<C extends Command> = Omit<RequestOf<C>, "v" | "id" | "command">;
export type Options = v.InferOutput<typeof optionsSchema>;
export type BufferFormat = v.InferOutput<typeof bufferFormat>;
export type Mark = v.InferOutput<typeof mark>;
export type Tool = v.InferOutput<typeof tool>;
/** A command line of ESLint, Prettier or xo. */
export type Run = Omit<Params<"run">, "cwd" | "env" | "node" | "options">;
export type Environment = Record<string, string | undefined>;

// Daemon to client

/** Offsets count UTF-16 units after any BOM; -1 stands for the BOM itself. */
export interface Fix {
  range: [number, number];
  text: string;
}

/** ESLint's message. Lines and UTF-16 columns count from 1, and the end is exclusive. */
export interface Problem {
  ruleId: string | null;
  /** 1 is a warning and 2 an error. 0, for information, comes only from `options.severity`. */
  severity: 0 | 1 | 2;
  message: string;
  fatal?: boolean;
  line?: number;
  column?: number;
  endLine?: number;
  endColumn?: number;
  fix?: Fix;
  suggestions?: { desc: string; fix: Fix }[];
}

export interface RuleDocs {
  description?: string;
  url?: string;
}

export interface LintResult {
  problems: Problem[];
  rules: Record<string, RuleDocs>;
  /** Why ESLint does not apply to this file. */
  skipped?: string;
  /** Private: it would apply, but for a file that is not trusted or a tool that is not installed. */
  isRefused?: true;
}

export interface TextResult {
  text: string;
  /** What was left undone, and why. */
  notes: string[];
  /** Private: the first of those that the user would not expect, and must be told. */
  miss?: string;
}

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

/** Of too many problems, those on the lines from `first` to `last` are sent. */
export interface Cut {
  first: number;
  last: number;
  message: string;
}

export interface Finding {
  level: "ok" | "info" | "error";
  text: string;
  advice?: string;
  detail?: string;
}

export interface Section {
  title: string;
  findings: Finding[];
}

export interface Profile {
  total: number;
  parts: { name: string; milliseconds: number }[];
}

export interface AstNode {
  type: string;
  /** The parent's property that holds this node, such as `body[2]`. */
  key: string;
  /** Offsets in UTF-16 units after any BOM. */
  range: [number, number];
  attributes: Record<string, string | number | boolean | null>;
  children: AstNode[];
}

/** One node of a tree, flattened in source order. */
export interface AstRow extends VimItem {
  depth: number;
  selector: string;
}

export interface PathsResult {
  files: number;
  items: VimItem[];
  /** Why files could not be searched or linted, once for each cause. */
  failures: string[];
}

/** A file that has problems, and the text that they were found in. */
export interface FileProblems {
  file: string;
  text: string;
  result: LintResult;
}

/** A write that passes through Vim, whose strings cannot hold every text. */
export interface PackedWrite {
  path: string;
  basis: string;
  base64: string;
}

/** What a command printed, in order, its exit code, and what its caller is to write for it. */
export interface RunResult {
  output: { stream: "stdout" | "stderr"; text: string }[];
  code: number;
  writes?: Write[];
}

/** What a worker uses, as of its last reply. Times are in milliseconds. */
export interface Usage {
  /** Resident bytes; in a status, MiB. */
  memory: number;
  processorTime: number;
  facts: number;
  /** For how long checking the facts held up the last request. */
  checkTime: number;
}

export interface Status {
  pid: number;
  socket: string;
  log: string;
  /** Private: `facts` and `checkTime`. */
  workers: ({ pid: number; tool: string; directory: string } & Omit<Usage, "processorTime">)[];
}

export interface Results {
  lint: LintResult;
  fix: TextResult;
  format: TextResult;
  "vim-lint": { items: VimItem[]; notes: string[]; refusal?: string; cut?: Cut };
  "vim-fix": { edits: LineEdit[]; format: BufferFormat; notes: string[]; miss?: string };
  "vim-actions": { actions: VimAction[]; whyNone: string };
  "vim-ahead": null;
  "vim-warm": Readiness[];
  doctor: { sections: Section[]; lines: string[] };
  profile: Profile;
  ast: { rows: AstRow[]; tree?: AstNode };
  query: PathsResult;
  "lint-paths": PathsResult & { digest: string };
  "lint-files": Omit<PathsResult, "items"> & { found: FileProblems[] };
  "fix-paths": { files: number; writes: PackedWrite[]; failures: string[] };
  watch: Mark;
  run: RunResult;
  "stop-with": null;
  subscribe: null;
  cancel: null;
  ping: null;
  status: Status;
  stop: null;
}

/** Sent ahead of a long request's result. */
export interface Progress {
  done: number;
  total: number;
  /** For a request that `streams`: what is new, and how many such were sent before. */
  items?: VimItem[];
  found?: FileProblems[];
  offset?: number;
}

export type Reply =
  | { id: number; result: unknown }
  | { id: number; error: ErrorBody }
  /** The message had no readable id, and the connection is closing. */
  | { id: null; error: ErrorBody }
  | { id: number; progress: Progress }
  /** To subscribers: something on disk has changed that earlier answers depended on. */
  | { event: "changed"; notice?: string };

/** Where a tool comes from. */
export interface Install {
  /** The package's real directory. Under Plug'n'Play only a worker can find that. */
  directory?: string;
  /** The directory whose `node_modules` or package.json provides it; absent for keg's own. */
  owner?: string;
  /** Yarn's `.pnp.cjs`. */
  pnp?: string;
  version?: string;
}
