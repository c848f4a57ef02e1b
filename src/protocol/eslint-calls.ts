// What the daemon can ask of a worker for ESLint or xo.
import type { ErrorBody } from "../failure";
import type { AstNode, Profile } from "./private";
import type { LintResult, Problem } from "./public";
import type { FileText } from "./worker";

export interface EslintCalls {
  lint(source: FileText): LintResult;
  /** With `onePass`, gives up with `done: false` rather than lint twice. */
  fix(
    source: FileText & { noFix?: string[]; rule?: string; onePass?: boolean; isFinal?: boolean },
  ): {
    done: boolean;
    text: string;
    skipped?: string;
    fatal?: Problem;
    /** Whether the file has bulk suppressions, which later changes could outdate. */
    hasSuppressions?: boolean;
  };
  /** The rules whose bulk suppressions no longer equal their number of errors. */
  outdatedSuppressions(source: FileText): string[];
  /** Lints for the sake of what that loads. */
  rehearse(source: FileText): null;
  /** Those of the files that the config lints. */
  covered(args: { file?: undefined; files: { file: string; isNamed: boolean }[] }): string[];
  /** Lints files as the disk has them. It may stop after any of them. */
  lintSaved(args: {
    file?: undefined;
    files: string[];
  }): ({ result: LintResult; text: string } | { error: ErrorBody })[];
  profile(source: FileText): Profile;
  ast(source: FileText): AstNode;
  query(source: FileText & { selector: string }): [number, number][];
}
