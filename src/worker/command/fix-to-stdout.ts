// eslint_d's --fix-to-stdout. The text is taken from the linter, since a report may leave it out.
import type { Linter } from "eslint";
import type { Run, RunResult } from "../../protocol";
import { withFlags } from "../../text/arguments";
import { LINTER_FILE } from "../eslint/linter-hook";
import { afterLoad } from "../modules";
import type { Ending } from "./script";

type Fixer = { verifyAndFix: (...args: unknown[]) => Linter.FixReport };

export class FixToStdout {
  #fixed?: string;

  constructor() {
    const keep = (report: Linter.FixReport): Linter.FixReport => {
      this.#fixed = report.output;
      return report;
    };
    afterLoad(
      LINTER_FILE,
      ({ exports }: { exports: typeof Linter & { Linter?: typeof Linter } }) => {
        const prototype = (exports.Linter ?? exports).prototype as unknown as Fixer;
        const { verifyAndFix } = prototype;
        prototype.verifyAndFix = function (...args) {
          return keep(verifyAndFix.apply(this, args));
        };
      },
    );
  }

  /** Gives the arguments to run the command with. */
  begin({ program, args }: Run): string[] {
    this.#fixed = undefined;
    const others = args.filter((arg) => !/^--fix(-dry-run|-to-stdout)?$/.test(arg));
    return program === "xo"
      ? withFlags(others, "--fix")
      : withFlags(others, "--fix-dry-run", "--format=json", "--max-warnings=-1");
  }

  finish({ text = "" }: Run, { output, code, crashed }: RunResult & Ending): RunResult {
    const errors = output.filter(({ stream }) => stream === "stderr");
    // ESLint 4 gives 1 both for problems and for a command line that it refuses.
    const failed = crashed || code > 1 || (code === 1 && this.#fixed === undefined);
    if (failed) return { output: errors, code: 2 };
    return { output: [...errors, { stream: "stdout", text: this.#fixed ?? text }], code: 0 };
  }
}
