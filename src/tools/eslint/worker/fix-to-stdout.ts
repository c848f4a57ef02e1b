// Printing a fixed text. It is taken from the linter, since a report may leave it out.
import type { Linter } from "eslint";
import { type Call, wrap } from "../../../hooks/wrap";
import type { RunResult } from "../../../protocol/private";
import type { CommandLine } from "../../../protocol/requests";
import { withFlags } from "../../../text/arguments";
import { withLinterPrototype } from "./linter-hook";
import { MAX_FIX_PASSES } from "../../../text/fixes";
import type { Ending } from "../../../worker/command/script";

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
    withLinterPrototype((prototype) =>
      wrap(prototype, "verifyAndFix", (call, args, linter) =>
        this.#fix(linter as Linter, call, args),
      ),
    );
  }

  async run(
    run: CommandLine,
    execute: (run: CommandLine) => Promise<RunResult & Ending>,
  ): Promise<RunResult> {
    const args = fixingArguments(run);
    let { text = "" } = run;
    for (let pass = 1; ; pass++) {
      [this.#isFixingWithXo, this.#fixed] = [run.program === "xo", undefined];
      const { output, code, writes, crashed } = await execute({ ...run, args, text });
      const fixed = this.#fixed as Fixed | undefined;
      this.#isFixingWithXo = false;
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

  #fix(linter: Linter, verifyAndFix: Call, [text, configs, options]: unknown[]): unknown {
    const isOnePass = this.#isFixingWithXo && hasFrozenProgram(configs, options);
    // The linter may have been wrapped for an earlier text.
    if (isOnePass) Reflect.deleteProperty(linter, "verify");
    if (isOnePass) wrap(linter, "verify", (call, args) => (args[0] === text ? call(...args) : []));
    const report = verifyAndFix(text, configs, options) as Linter.FixReport;
    this.#fixed = { text: report.output, isOnePass };
    return report;
  }
}
