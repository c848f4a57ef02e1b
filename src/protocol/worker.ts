// The messages between the daemon and its workers. All are private.
import type { ErrorBody } from "../failure";
import type { Input } from "../freshness/inputs";
import type { Install, Progress, RunResult, Usage } from "./private";
import type { Environment, LintResult, Problem } from "./public";
import type { CommandLine } from "./requests";

/** A file may be loaded if one of these users owns it, or it is in one of these directories. */
export interface Trust {
  owners: number[];
  directories: string[];
}

/** All that a worker is started with. Requests with equal specs can share one. */
export type WorkerSpec = EditorSpec | CommandSpec;

export interface Program {
  /** The folder in tools/ that has the worker's code. */
  tool: string;
  /** The package that it runs, and that package's name in messages. */
  program: string;
  title: string;
  /** Whether it lints as the user types, and so must stay warm and see unsaved text. */
  lints: boolean;
}

type Setup = Program & { install: Install; cwd: string };

/** The editors' worker, which also takes most runs over paths, or one that serves a single session. */
export interface EditorSpec extends Setup {
  purpose: "editor" | "once";
  /** Absent for the worker that is loaded ahead, for the next save. */
  session?: string;
  config: string | undefined;
  flags: string[];
  trust?: Trust;
}

/** For commands alone, over paths or on piped text. The user has asked for them, so all is trusted. */
export interface CommandSpec extends Setup {
  purpose: "paths" | "text";
  /** What the tool takes in once and then keeps. */
  appearance: string[];
  configs: string[];
}

export function ifForEditors(spec: WorkerSpec): EditorSpec | undefined {
  return spec.purpose === "editor" || spec.purpose === "once" ? spec : undefined;
}

/** A worker's stdin. */
export interface WorkerStart {
  spec: WorkerSpec;
  /** Variables to set or remove, in a process that was started ahead of need. */
  env: [name: string, value?: string | null][];
}

/** A text, saved or not, and the file that it stands for. */
export interface FileText {
  file: string;
  text: string;
}

export interface FixChoice {
  noFix?: string[];
  /** Only this rule's fixes. */
  rule?: string;
}

export interface Fixed {
  done: boolean;
  text: string;
  skipped?: string;
  fatal?: Problem;
  /** These rules have unused suppressions, before and after the fix, which fail the tool's command. */
  unused?: { typed: string[]; fixed: string[] };
}

/** The calls that several tools' workers answer. Each tool adds its own, in its `calls.ts`. */
export interface WorkerCalls {
  lint(source: FileText): LintResult;
  /** With `onePass`, it may give up with `done: false` rather than lint twice. */
  fix(source: FileText & FixChoice & { onePass?: boolean }): Fixed;
  /** Lints a text only to load what that needs, such as a TypeScript program. */
  warmUp(source: FileText): null;
  /** Those of the files that the config takes. */
  covered(args: { files: string[] }): string[];
  /** Loads the config for a file, and lints nothing. */
  load(source: FileText): null;
  describe(source: FileText): {
    node: string;
    options?: string;
    notes?: string[];
    /** Which line of which file ignores it, where the tool itself says only that one does. */
    whyIgnored?: string;
    whyNotStored?: string;
    impurities?: Impurity[];
    /** Packages whose adapter does not fit. */
    unsupported?: { name: string; version: string }[];
  };
  /** A paused run goes on at the next call with its `id`. One is declined for its config, or this worker's past. */
  run(
    run: CommandLine & { id: number },
  ): RunResult | { paused: true } | { declined: "config" | "worker" };
}

export type Call = keyof WorkerCalls;
export type CallArgs<C extends Call> = Parameters<WorkerCalls[C]>[0];
export type CallResult<C extends Call> = ReturnType<WorkerCalls[C]>;

export interface WorkerRequest {
  call: Call;
  args: unknown;
  env: Environment;
  session?: Session;
  /** Asks for the event `inputs` ahead of a result. */
  tellsInputs?: boolean;
}

/** The requests that make one lasting result: a command's output, a fix, a format or a list. */
export interface Session {
  id: string;
  /** It has many requests, and this worker serves others between them. */
  isAmongOthers?: boolean;
  /** The worker was started for it, since the setup has undeclared code or an untracked input. */
  isFresh?: boolean;
}

/** Asks the request in progress to end at the next file. */
export interface PauseRequest {
  pause: true;
}

export type WorkerReply =
  | { result: unknown }
  /** `retire` says that the failure may have left something half loaded. */
  | { error: ErrorBody; retire: boolean }
  /** A new worker must answer, in this one's place. */
  | { stale: true; cause?: Cause }
  /** This worker can go on serving an editor, but a lasting result needs a process of its own. */
  | { needsNewProcess: true };

/** Why a setup is stale: a `path` and its `reader`, a `rule`, or some other `reason`. */
export interface Cause {
  path?: string;
  reader?: string;
  /** Whether loading the config and its plugins anew, in the same worker, would mend it. */
  canReload?: boolean;
  /** What the setup has left behind, which rules that out. */
  obstacle?: string;
  /** Whether someone else has changed the path, so that editors should lint again. */
  isNews?: boolean;
  reason?: string;
  /** It has been shown to answer otherwise than in a new worker. */
  rule?: string;
}

/** Code that is not declared stateless, an input that cannot be followed, or a hook that is dead. */
export interface Impurity {
  kind: "undeclared" | "untracked" | "hook";
  name: string;
  /** Why no entry in the project's package.json can declare it. */
  reason?: string;
}

export type WorkerNews =
  /** The name of a variable that was read. See freshness/variables.ts. */
  | { event: "env"; name: string }
  | { event: "setup"; input: Input }
  | { event: "impurity"; impurity: Impurity }
  /** A fix is about to lint its own text, or this one that it has made. */
  | { event: "pass"; text?: string }
  /** The answer in progress is a stored one, for a file that this worker has yet to lint. */
  | { event: "recalled" }
  /** What a result depends on, if that is known. A session is told of each input once. */
  | { event: "inputs"; inputs?: Input[] }
  | { event: "progress"; progress: Progress }
  | { event: "loading"; loading: boolean }
  /** An input has changed and the worker lives on, but earlier answers may no longer hold. */
  | { event: "changed" }
  | { event: "reloaded"; cause: Cause }
  /** Found out between requests, through a file watcher. */
  | { event: "stale"; cause: Cause };

export type WorkerMessage = WorkerNews | { reply: WorkerReply; usage: Usage };
