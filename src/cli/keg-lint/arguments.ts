// What keg-lint has to know of a command line before the tool has parsed it.
import { versionNumber } from "../../project/install";
import { beforeOperands, valuesOf, withoutOption } from "../../text/arguments";
import { EslintFlags } from "../../tools/eslint/flags";
import type { Linter } from "./tool";

interface OwnFlags {
  /** The other arguments go to the tool. */
  args: string[];
  watches: boolean;
  fixToStdout: boolean;
  eslintPath?: string;
}

interface Needs {
  readsStdin: boolean;
  /** Whether it only prints a help text or a version. */
  onlyInforms: boolean;
  /** Whether the run has to have a process of its own. */
  isCold: boolean;
}

/** These flags of xo's affect how it must be run. Its parser takes many spellings of them. */
const XO_FLAG = /^--(no-)?(stdin|open|fix-?dry-?run)/i;

export function takeOwnFlags(words: string[]): OwnFlags {
  const flags = beforeOperands(words);
  const others = withoutOption(flags, "--eslint-path").filter(
    (flag) => flag !== "--watch" && flag !== "--fix-to-stdout",
  );
  return {
    args: [...others, ...words.slice(flags.length)],
    watches: flags.includes("--watch"),
    fixToStdout: flags.includes("--fix-to-stdout"),
    eslintPath: valuesOf(flags, "--eslint-path").at(-1),
  };
}

function eslintNeeds(args: string[]): Needs {
  const flags = new EslintFlags(args);
  // ESLint's script looks for these three words before anything is parsed, and so in no other form.
  const readsStdin = args.includes("--stdin");
  const startsProgram = args.includes("--init") || args.includes("--mcp");
  // In such a run typescript-eslint keeps fixed texts out of its program, as no warm worker can.
  const previewsFixes = !readsStdin && flags.isOn("fix-dry-run");
  return {
    readsStdin,
    onlyInforms: flags.isOn(["help", "h"]) || flags.isOn(["version", "v"]),
    isCold: startsProgram || previewsFixes || flags.isOn("inspect-config"),
  };
}

/** Only the plain spellings are read here. With any other, xo runs in a process of its own. */
function xoNeeds(args: string[], version = "1"): Needs {
  const flags = beforeOperands(args);
  const takesDash = versionNumber(version) < 1 && args.find((arg) => !/^--/.test(arg)) === "-";
  const readsStdin = takesDash || flags.includes("--stdin");
  const isPlain = (flag: string, next = ""): boolean =>
    /^--stdin-filename(=|$)/.test(flag) ||
    (readsStdin && /^--(stdin|fix-dry-run)$/.test(flag) && !/^(true|false)$/.test(next));
  return {
    readsStdin,
    onlyInforms: flags.includes("--help") || flags.includes("--version"),
    isCold:
      (!takesDash && args.includes("-")) ||
      flags.some((flag, index) => XO_FLAG.test(flag) && !isPlain(flag, flags[index + 1])),
  };
}

export function needsOf({ program, install }: Linter, args: string[]): Needs {
  return program === "xo" ? xoNeeds(args, install?.version) : eslintNeeds(args);
}
