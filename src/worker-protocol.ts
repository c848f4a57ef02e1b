// The messages between the daemon and its workers. All are private.
import type { ErrorBody } from "./failure";
import type { Fact } from "./freshness/facts";
import type {
  AstNode,
  Environment,
  Install,
  LintResult,
  Problem,
  Profile,
  Progress,
  Run,
  RunResult,
  Tool,
  Usage,
} from "./protocol";

/** A file may be loaded if one of these users owns it, or it is in one of these directories. */
export interface Trust {
  owners: number[];
  directories: string[];
}

/** All that a worker is started with. Requests with equal specs can share one. */
export interface WorkerSpec {
  tool: Tool;
  install: Install;
  cwd: string;
  config?: string;
  /** Whether ESLint's config is flat rather than eslintrc. */
  flat?: boolean;
  flags: string[];
  /** Whether `install` is xo, which lints with an ESLint of its own. */
  xo?: boolean;
  /** Absent for a shell's command, which the user has asked for. */
  trust?: Trust;
  /**
   * Absent for the editors' worker, which also takes most runs over paths. The others are for
   * commands alone: over `paths`, on piped `text`, or just `once` in that worker's place.
   */
  purpose?: "paths" | "text" | "once";
  /** For `paths` and `text`: what the tool takes in once and then keeps. */
  appearance?: string[];
  configs?: string[];
}

/** A worker's stdin. */
export interface WorkerStart {
  spec: WorkerSpec;
  /** Variables to set or remove, in a process that was started ahead of need. */
  env: [name: string, value?: string | null][];
}

export interface Source {
  file: string;
  text: string;
}

export interface WorkerCalls {
  lint(source: Source): LintResult;
  /** With `onePass`, gives up with `done: false` rather than lint twice. */
  fix(source: Source & { noFix?: string[]; rule?: string; onePass?: boolean; isFinal?: boolean }): {
    done: boolean;
    text: string;
    skipped?: string;
    fatal?: Problem;
    /** Whether the file has bulk suppressions, which later changes could outdate. */
    hasSuppressions?: boolean;
  };
  /** The rules whose bulk suppressions no longer equal their number of errors. */
  outdatedSuppressions(source: Source): string[];
  format(source: Source & { language?: string; range?: [number, number] }): {
    text: string;
    skipped?: string;
  };
  /** Lints for the sake of what that loads. */
  rehearse(source: Source): null;
  /** Loads the config for a file, and lints nothing. */
  load(source: Source): null;
  describe(source: Source): {
    node: string;
    options?: string;
    ignoredBy?: string;
    whyNotStored?: string;
  };
  /** Those of the files that the config lints. */
  covered(args: { file?: undefined; files: { file: string; isNamed: boolean }[] }): string[];
  /** Lints files as the disk has them. It may stop after any of them. */
  lintSaved(args: {
    file?: undefined;
    files: string[];
  }): ({ result: LintResult; text: string } | { error: ErrorBody })[];
  profile(source: Source): Profile;
  /** A paused run goes on at the next call with its `id`. One is declined for its config, or this worker's past. */
  run(run: Run & { id: number }): RunResult | { paused: true } | { declined: "config" | "worker" };
  ast(source: Source): AstNode;
  query(source: Source & { selector: string }): [number, number][];
}

export type Call = keyof WorkerCalls;
export type CallArgs<C extends Call> = Parameters<WorkerCalls[C]>[0];
export type CallResult<C extends Call> = ReturnType<WorkerCalls[C]>;

export interface WorkerRequest {
  call: Call;
  args: unknown;
  env: Environment;
  /** The rule for whose sake this setup gets a new worker for each request. */
  caught?: string;
}

/** Asks the request in hand to end at the next file. */
export interface PauseRequest {
  pause: true;
}

export type WorkerReply =
  | { result: unknown }
  /** `retire` says that the failure may have left something half loaded. */
  | { error: ErrorBody; retire: boolean }
  /** A new worker must answer. */
  | { stale: true; cause?: Cause };

/** Why a worker is stale: a `path` and its `reader`, a `rule`, or some other `reason`. */
export interface Cause {
  path?: string;
  reader?: string;
  /** Whether someone else has changed the path, so that editors should lint again. */
  isNews?: boolean;
  reason?: string;
  rule?: string;
  /** Whether the rule has been shown to answer otherwise than in a new worker. */
  isCaught?: boolean;
}

/** Something that leaves no fact. A `report` is a plugin's rule that has changed its answer. */
export interface Doubt {
  kind: "command" | "addon" | "outside" | "report";
  name: string;
}

export type WorkerNews =
  /** The name of a variable that was read. See freshness/variables.ts. */
  | { event: "env"; name: string }
  | { event: "setup"; fact: Fact }
  | { event: "doubt"; doubt: Doubt }
  /** A fix is about to lint its own text, or this one that it has made. */
  | { event: "pass"; text?: string }
  /** The answer in hand is a stored one, for a file that this worker has yet to lint. */
  | { event: "recalled" }
  | { event: "progress"; progress: Progress }
  | { event: "loading"; loading: boolean }
  /** A fact has changed and the worker lives on, but earlier answers may no longer hold. */
  | { event: "changed" }
  /** Found out between requests, through a file watcher. */
  | { event: "stale"; cause: Cause };

export type WorkerMessage = WorkerNews | { reply: WorkerReply; usage: Usage };
