// What the daemon can ask of a worker for ESLint or xo.
import type { ErrorBody } from "../../failure";
import type { Input } from "../../freshness/inputs";
import type { AstNode, Profile } from "../../protocol/private";
import type { EarlyResult, LintResult } from "../../protocol/public";
import type { FileText, FixChoice, Fixed } from "../../protocol/worker";

/** A batch has an answer for each file in turn, and may stop after any of them. */
export type Batch<T> = (T | { error: ErrorBody })[];

/** In the calls about many paths, that of a directory ends with a slash. */
interface EslintCalls {
  /** Lints without types. It gives nothing if the complete answer will be about as quick. */
  lintEarly(source: FileText): EarlyResult | null;
  /** The rules that have fewer errors than the file's bulk suppressions count. */
  unusedSuppressions(source: FileText): string[];
  /** For each directory, what the tool's own search finds there: files, and directories to enter. */
  search(args: { directories: string[] }): { paths: string[]; failure?: string }[];
  /** Of paths that have another config, those that a command in this worker's directory ignores. */
  ignoredInPackages(args: { paths: string[] }): string[];
  /** Whether native resolvers still say what they did to a worker in `cwd`. */
  resolveAlike(args: { cwd: string; inputs: Input[] }): boolean;
  /** Lints files as the disk has them. */
  lintSaved(args: { files: string[] }): Batch<{ result: LintResult; text: string }>;
  /** Takes each file through all its passes, and gives the text that was read too. Nothing is written. */
  fixSaved(args: { files: string[] } & FixChoice): Batch<{ result: Fixed; text: string }>;
  profile(source: FileText): Profile;
  ast(source: FileText): AstNode;
  query(source: FileText & { selector: string }): [number, number][];
}

declare module "../../protocol/worker" {
  interface WorkerCalls extends EslintCalls {}
  interface FileText {
    /** For a lint: give the problems that bulk suppressions hide too. */
    showSuppressed?: boolean;
  }
  interface EditorSpec {
    /** Whether `config` is a flat one. */
    flat?: boolean;
  }
}
