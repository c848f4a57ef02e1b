// Printing a fixed text. It is taken from the linter, since a report may leave it out.
import type { Linter } from "eslint";
import type { RunResult } from "../../../protocol/private";
import type { CommandLine } from "../../../protocol/requests";
import { withFlags } from "../../../text/arguments";
import { withLinterPrototype } from "./linter-hook";
import { MAX_FIX_PASSES } from "../../../text/fixes";
import type { Ending } from "../../../worker/command/script";

type Method<Result> = (text: string, ...rest: unknown[]) => Result;
interface Fixer {
  verify: Method<Linter.LintMessage[]>;
  verifyAndFix: Method<Linter.FixReport>;
}

interface Fixed {
  text: string;
  isOnePass: boolean;
}

const FIX_FLAG = /^--fix(-dry-run|-to-stdout)?$/;

export function printsFixedText({ program, args, text, fixToStdout }: CommandLine): boolean {
  const isXoFix = program === "xo" && args.some((arg) => FIX_FLAG.test(arg));
  return text !== undefined && (fixToStdout === true || isXoFix);
}

function fixingArguments({ program, args }: CommandLine): string[] {
  const others = args.filter((arg) => !FIX_FLAG.test(arg));
  if (program === "xo") return withFlags(others, "--fix");
  return withFlags(others, "--no-fix", "--fix-dry-run", "--format=json", "--max-warnings=-1");
}

/**
 * For a file outside any tsconfig, xo builds a TypeScript program once, from the text. A second
 * pass would see the first one's tree and put its fixes in the wrong places, so each pass is a run.
 */
function hasFrozenProgram(configs: unknown, options: unknown): boolean {
  const { filename } = options as { filename: string };
  const config = (configs as { getConfig?(file: string): Linter.Config }).getConfig?.(filename);
  return Boolean((config?.languageOptions?.parserOptions as { programs?: unknown })?.programs);
}

export class FixToStdout {
  #isFixingWithXo = false;
  #fixed?: Fixed;

  constructor() {
    withLinterPrototype((prototype) => this.#wrap(prototype as Fixer));
  }

  async run(
    run: CommandLine,
    execute: (run: CommandLine) => Promise<RunResult & Ending>,
  ): Promise<RunResult> {
    let { text = "" } = run;
    for (let pass = 1; ; pass++) {
      const { output, code, writes, crashed, fixed } = await this.#observe(run, () =>
        execute({ ...run, args: fixingArguments(run), text }),
      );
      const errors = output.filter(({ stream }) => stream === "stderr");
      // ESLint 4 gives 1 both for problems and for a command line that it refuses.
      if (crashed || code > 1 || (code === 1 && !fixed)) {
        return { output: errors, code: run.fixToStdout ? 2 : code };
      }
      const isDone = !fixed?.isOnePass || fixed.text === text || pass === MAX_FIX_PASSES;
      text = fixed?.text ?? text;
      if (isDone) return { output: [...errors, { stream: "stdout", text }], code: 0, writes };
    }
  }

  async #observe<T>(run: CommandLine, action: () => Promise<T>): Promise<T & { fixed?: Fixed }> {
    this.#isFixingWithXo = run.program === "xo";
    this.#fixed = undefined;
    const result = await action();
    this.#isFixingWithXo = false;
    return { ...result, fixed: this.#fixed };
  }

  #wrap(prototype: Fixer): void {
    const { verifyAndFix } = prototype;
    const fix = (
      linter: Fixer,
      ...[text, ...rest]: Parameters<Fixer["verify"]>
    ): Linter.FixReport => {
      const isOnePass = this.#isFixingWithXo && hasFrozenProgram(rest[0], rest[1]);
      if (isOnePass) {
        linter.verify = (each, ...more) =>
          each === text ? prototype.verify.call(linter, each, ...more) : [];
      }
      const report = verifyAndFix.call(linter, text, ...rest);
      this.#fixed = { text: report.output, isOnePass };
      return report;
    };
    prototype.verifyAndFix = function (...args) {
      return fix(this, ...args);
    };
  }
}
