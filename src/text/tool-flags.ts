// What the flags of ESLint and Prettier bear on. One that is not named here may bear on anything.
import type { Environment } from "../protocol/public";
import type { CommandLine } from "../protocol/requests";
import { valuesOf } from "./arguments";

/** ESLint's flags that choose files, fixes or the report, and leave each file's messages alone. */
const ABOUT_THE_RUN =
  /^(--|-[fo]|--(no-)?(color|fix|fix-dry-run|fix-to-stdout|fix-type|format|output-file|max-warnings|warn-ignored|error-on-unmatched-pattern|exit-on-fatal-error|pass-on-no-patterns|stdin|stdin-filename|cache|cache-(location|strategy)|suppress-(all|rule)|prune-suppressions|suppressions-location|pass-on-unpruned-suppressions)(=.*)?)$/s;
/** These change the messages, but load nothing and take no value. */
const SWITCH = /^--(no-)?(quiet|ignore|inline-config|report-unused-disable-directives)$/;
/** These take a value, which names nothing to load. */
const SETTING = /^--(ext|ignore-pattern|rule|global)(=.*)?$/s;
const OWN_FORMATTER = /^(stylish|json|json-with-metadata)$/;
/** Their output has times, or is of the machine, or depends on a cache of the user's own. */
const UNREPEATABLE = /^--(cache|stats|debug|env-info|log-?level)/;
/** Libraries for colours and logging look for these as they load. */
const LOAD_TIME_FLAG = /^--((no-)?colou?rs?(=.*)?|debug)$/;

function bearingOnMessages(args: string[]): string[] {
  const isFlag = (arg = ""): boolean => arg.startsWith("-");
  const bears = (arg = ""): boolean => isFlag(arg) && !ABOUT_THE_RUN.test(arg);
  const takesValue = (arg = ""): boolean => bears(arg) && !SWITCH.test(arg) && !arg.includes("=");
  return args.filter((arg, index) => bears(arg) || takesValue(args[index - 1]));
}

/** Two command lines of ESLint with the same variant give a file the same messages. */
export function variantOf(args: string[]): string {
  return JSON.stringify(bearingOnMessages(args));
}

/** Any other formatter is code that may keep its colours, write files or read the clock. */
function hasOwnFormatter(args: string[]): boolean {
  const names = [...valuesOf(args, "-f"), ...valuesOf(args, "--format")];
  const isJoined = args.some((arg) => /^-\w*f\w|^-\w+f/.test(arg));
  return !isJoined && names.every((name) => OWN_FORMATTER.test(name));
}

/** Whether ESLint, run with these, leaves its process as fit for an editor as it was. */
export function leavesNoTrace(args: string[]): boolean {
  const flags = bearingOnMessages(args).filter((arg) => arg.startsWith("-"));
  return flags.every((flag) => SWITCH.test(flag) || SETTING.test(flag)) && hasOwnFormatter(args);
}

/** Whether the same facts give the same output, and the run is for nothing else. */
export function isRepeatable({ program, args, text }: CommandLine): boolean {
  if (text !== undefined || program === "xo") return false;
  const isQuiet = (arg: string, index: number): boolean =>
    /^--log-?level/.test(arg) && !`${arg} ${args[index + 1]}`.includes("debug");
  const isSteady = args.every((arg, index) => !UNREPEATABLE.test(arg) || isQuiet(arg, index));
  return isSteady && (program === "prettier" || hasOwnFormatter(args));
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
