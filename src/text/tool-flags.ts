// Which command lines may share a worker or a stored report. A flag that is not named here may not.
import type { Environment } from "../protocol/public";
import type { CommandLine } from "../protocol/requests";
import { valuesOf } from "./arguments";

/** ESLint's flags that name no code to load. */
const LOADS_NOTHING =
  /^(--|-[fo]|--(no-)?(color|fix|fix-dry-run|fix-to-stdout|fix-type|format|output-file|max-warnings|warn-ignored|error-on-unmatched-pattern|exit-on-fatal-error|pass-on-no-patterns|cache|cache-(location|strategy)|suppress-(all|rule)|prune-suppressions|suppressions-location|pass-on-unpruned-suppressions|quiet|ignore|inline-config|report-unused-disable-directives|ext|ignore-pattern|rule|global)(=.*)?)$/s;
/** Their output has times, or is of the machine, or depends on a cache of the user's own. */
const UNREPEATABLE = /^--(cache|stats|debug|env-info|log-?level|print-config)/;
/** With these, Prettier prints the names of files and not their text. */
const PRINTS_NAMES = /^(--check|--list-different|--write|-u?[clw]u?)$/;
/** Libraries for colours and logging look for these as they load. */
const LOAD_TIME_FLAG = /^--((no-)?colou?rs?(=.*)?|debug)$/;

function hasFormatterOf(args: string[], names: string[]): boolean {
  const chosen = [...valuesOf(args, "-f"), ...valuesOf(args, "--format")];
  const isJoined = args.some((arg) => /^-\w*f\w|^-\w+f/.test(arg));
  return !isJoined && chosen.every((name) => names.includes(name));
}

/** Whether ESLint, run with these, leaves its process as fit for an editor as it was. */
export function leavesNoTrace(args: string[]): boolean {
  return (
    args.every((arg) => !arg.startsWith("-") || LOADS_NOTHING.test(arg)) &&
    // Any other formatter is code that may keep its colours, write files or read the clock.
    hasFormatterOf(args, ["stylish", "json", "json-with-metadata"])
  );
}

/** Whether the same facts give the same output, and that holds no file's text, as JSON's does. */
export function isRepeatable({ program, args, text }: CommandLine): boolean {
  if (text !== undefined || program === "xo") return false;
  const isQuiet = (arg: string, index: number): boolean =>
    /^--log-?level/.test(arg) && !`${arg} ${args[index + 1]}`.includes("debug");
  if (args.some((arg, index) => UNREPEATABLE.test(arg) && !isQuiet(arg, index))) return false;
  if (program === "eslint") return hasFormatterOf(args, ["stylish"]);
  const isTurnedOff = args.some((arg) =>
    /^(--no-(check|list-different|write)|--|(.*=)?false)$/.test(arg),
  );
  return !isTurnedOff && args.some((arg) => PRINTS_NAMES.test(arg));
}

/** All that decides whether, and how, the output is coloured. */
export function appearanceOf({ terminal, args }: CommandLine, env: Environment): string[] {
  const flags = args.filter((arg) => LOAD_TIME_FLAG.test(arg));
  const streams = (["stdout", "stderr"] as const).filter((name) => terminal[name]);
  const mayColour = streams.length > 0 || flags.length > 0 || env.FORCE_COLOR !== undefined;
  return mayColour
    ? [...streams, ...flags, `${env.TERM} ${env.COLORTERM} ${env.TERM_PROGRAM}`]
    : [];
}
