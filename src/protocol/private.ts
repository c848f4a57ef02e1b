// keg's own commands send these private requests about a setup, many files or the daemon.
import * as v from "valibot";
import type { Write } from "../write/safe-write";
import { absolutePath, caller, command, document, envelope, file, index } from "./fields";
import type { LintResult } from "./public";
import { type VimItem, type VimLint, content } from "./vim";

const paths = {
  ...caller,
  paths: v.array(absolutePath),
  /** Buffers whose text stands in for their file's. */
  unsaved: v.optional(v.array(v.object({ file: absolutePath, ...content }))),
  /** Buffers that could not be sent, and why. Their files do not stand in for them. */
  unsent: v.optional(v.record(v.string(), v.string())),
};

/** A snapshot stands for a state of the disk. `echoes` counts passes in a row that met a change. */
const snapshot = v.object({ state: v.string(), time: v.number(), echoes: index });

const run = {
  ...caller,
  cwd: absolutePath,
  program: v.string(),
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
  /** A helper takes only this part of the files, from one fraction of their number to another. */
  part: v.optional(v.tuple([v.number(), v.number()])),
  /** Asks for `directories` in the result. */
  watches: v.optional(v.boolean()),
  /** For ESLint and xo: print the fixed text in place of the report. */
  fixToStdout: v.optional(v.boolean()),
  /** For Prettier: the config of a text that has none. */
  defaultConfig: v.optional(absolutePath),
  /** For Prettier: the indentation that the caller will add, and lines must leave room for. */
  indentation: v.optional(v.string()),
  /** For Prettier: what `args` say of the options that those two depend on. */
  given: v.optional(
    v.object({
      config: v.optional(v.union([v.string(), v.literal(false)])),
      editorconfig: v.optional(v.boolean()),
      printWidth: v.optional(v.number()),
      tabWidth: v.optional(v.number()),
    }),
  ),
};

export const privateCommands = [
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
    /** List errors only. */
    quiet: v.optional(v.boolean()),
    /** Also list the files that the formatter would change. */
    checksFormat: v.optional(v.boolean()),
  }),
  command("lint-files", { ...paths, streams: v.optional(v.boolean()) }),
  command("fix-paths", {
    ...caller,
    paths: paths.paths,
    /** Fix errors only. */
    quiet: v.optional(v.boolean()),
    /** Unless this is false, the files are formatted too. */
    formats: v.optional(v.boolean()),
    /** Give each write's diff in place of its text. */
    asDiff: v.optional(v.boolean()),
  }),
  /** The reply comes once the disk may differ from the snapshot, or at once without one. */
  command("watch", {
    ...envelope,
    paths: paths.paths,
    /** The client writes these itself, so their changes do not count. */
    except: v.optional(paths.paths),
    since: v.optional(snapshot),
    /** Those of the last pass's result. */
    directories: v.optional(v.array(absolutePath)),
  }),
  command("run", run),
  command("stop-with", { ...envelope, pid: v.pipe(index, v.minValue(1)) }),
  command("subscribe", envelope),
  /** Says that the editor has opened or closed a file. Vim's requests about a buffer say the first. */
  command("open", { ...envelope, file: absolutePath, isOpen: v.boolean() }),
  command("cancel", { ...envelope, target: v.number() }),
  command("ping", envelope),
  command("status", envelope),
  command("stop", envelope),
] as const;

export interface PrivateResults {
  doctor: { sections: Section[]; lines: string[] };
  profile: Profile;
  ast: { rows: AstRow[]; tree?: AstNode };
  query: PathsResult;
  "lint-paths": PathsResult & { digest: string };
  "lint-files": Summary & { found: FileProblems[] };
  "fix-paths": Summary & { writes: PackedWrite[] };
  watch: Snapshot;
  run: RunResult;
  "stop-with": null;
  subscribe: null;
  open: null;
  cancel: null;
  /** The ids of this connection's requests that have no answer yet. */
  ping: number[];
  status: Status;
  stop: null;
}

export type Snapshot = v.InferOutput<typeof snapshot>;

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

export interface Summary {
  files: number;
  /** Each cause for which files could not be searched or linted is given once. */
  failures: string[];
  /** Why a tool has found no file there. */
  whyNone?: string;
  /** All in which the tools have read, if that is known. */
  directories?: string[];
}

export type PathsResult = Summary & { items: VimItem[] };

/** A file that has problems, and the text that they were found in. */
export interface FileProblems {
  file: string;
  text: string;
  result: LintResult;
}

/** A write that passes through Vim, whose strings cannot hold every text. */
export interface PackedWrite {
  path: string;
  expectedHash: string;
  base64: string;
  /** The first line that it changes. */
  line?: number;
  diff?: string[];
}

/** What a command printed, in order, its exit code, and what its caller is to write for it. */
export interface RunResult {
  output: { stream: "stdout" | "stderr"; text: string }[];
  code: number;
  writes?: Write[];
  /** All in which the tool has read, if that is known. */
  directories?: string[];
}

/** What a worker uses, as of its last reply. Times are in milliseconds. */
export interface Usage {
  /** This is resident memory in bytes, or in MiB in a status. */
  memory: number;
  processorTime: number;
  inputs: number;
  /** For how long checking the inputs held up the last request. */
  checkTime: number;
  /** Code that may keep state has run, so the next fix, format or run needs another process. */
  isUsedUp?: boolean;
}

export interface Status {
  pid: number;
  socket: string;
  log: string;
  /** Private: `inputs` and `checkTime`. */
  workers: ({ pid: number; tool: string; directory: string } & Omit<Usage, "processorTime">)[];
  /** The language servers that wait for a request. */
  servers: { pid: number; tool: string; directory: string }[];
}

/** Sent ahead of a long request's result. */
export interface Progress {
  /** A run that helpers would shorten tells the daemon how many bytes each may take. */
  helperMemory?: number;
  done: number;
  total: number;
  /** A request that `streams` gets the new results, and the count of those sent before. */
  items?: VimItem[];
  found?: FileProblems[];
  offset?: number;
  /** The problems of one text, while some linters or rules have yet to answer. */
  partial?: LintResult | VimLint;
}
