// Sorts the flags that a project's script gives a tool into those that keg follows, and the rest.
import { resolve } from "node:path";
import { type ParseArgsConfig, parseArgs } from "node:util";
import { exists } from "../project/directories";
import { withinRepository } from "../project/ignore-files";
import { type ScriptCall, scriptCalls } from "../project/scripts";
import { type Call, reaches } from "./script-paths";

export interface Flags {
  followed: NonNullable<ParseArgsConfig["options"]>;
  /** These change only the report, the exit code or the speed. */
  harmless: RegExp;
  /** What makes keg agree with a script that has any other flag. */
  remedy: string;
}

/** Of the harmless flags, these take the next word. */
const TAKES_VALUE =
  /^(-[fo]|--(format(ter)?|reporter|output-file|cache-(location|file|strategy)|max-(warnings|diagnostics)|mw|log-?level|diagnostic-level|colors|concurrency|threads|since|suppress-rule))$/;

export function valuesOf(args: string[], { followed }: Flags): Record<string, unknown> {
  return parseArgs({ args, options: followed, strict: false }).values;
}

/** `notes` name the flags that are not followed. */
export type FollowedCall = Call & { flags: string[]; notes: string[] };

export function followScript(
  call: ScriptCall,
  { followed, harmless, remedy }: Flags,
): FollowedCall {
  const [flags, words, others]: [string[], string[], string[]] = [[], [], []];
  const { args, isPlain, script, directory } = call;
  const { tokens } = parseArgs({ args, options: followed, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind === "positional") {
      const before = args[token.index - 1] ?? "";
      // Nothing tells whether an unknown flag takes a value, unless the word is a path.
      const mayBeValue = others.includes(before) && !/[/*]/.test(token.value);
      const isValue = mayBeValue && !exists(resolve(directory, token.value));
      if (!isValue && !TAKES_VALUE.test(before)) words.push(token.value);
    }
    if (token.kind !== "option" || harmless.test(token.rawName)) continue;
    const { name, rawName, value } = token;
    if (!isPlain || !Object.hasOwn(followed, name)) others.push(rawName);
    else flags.push(value === undefined ? `--${name}` : `--${name}=${value}`);
  }
  const where = `The script "${script}" in ${directory}/package.json`;
  const note = `${where} passes ${[...new Set(others)].join(", ")}, which keg does not. ${remedy}`;
  return { ...call, flags, words, notes: others.length > 0 ? [note] : [] };
}

/** The calls whose paths take in a file. A file outside them all is treated like those inside. */
export function callsFor<T extends Call>(file: string, calls: T[]): T[] {
  const reaching = calls.length > 1 ? calls.filter((call) => reaches(call, file)) : [];
  return reaching.length > 0 ? reaching : calls;
}

/** A script of one of these names is the project's own way, whatever its other scripts do. */
const MAIN_SCRIPT = /^(lint|check|format|fmt)$/;

export interface Followed {
  flags: string[];
  /** The script runs here. It is absent unless the flags are a script's. */
  directory?: string;
  notes: string[];
}

/** The user's `own` flags, or else those with which the project's scripts run a tool on a file. */
export function flagsFor(program: string, file: string, own: string[], known: Flags): Followed {
  const above = scriptCalls(program, withinRepository(file));
  const all = above.filter(({ directory }) => directory === above[0]?.directory);
  const main = all.find(({ script }) => MAIN_SCRIPT.test(script))?.script;
  const read = all
    .filter(({ script }) => main === undefined || script === main)
    .map((call) => followScript(call, known));
  // Most scripts pass nothing that matters, and their paths need no look at the disk.
  const matters = read.some(({ flags, notes }) => flags.length + notes.length > 0);
  const calls = matters ? read.filter((call) => reaches(call, file)) : [];
  const call = calls.find(({ flags }) => flags.length > 0);
  if (!call) return { flags: own, notes: own.length > 0 ? [] : (calls[0]?.notes ?? []) };

  const { flags, script, directory, notes } = call;
  const passes = `The script "${script}" in ${directory}/package.json passes ${flags.join(" ")}`;
  if (own.length > 0) {
    return { flags: own, notes: [`${passes}. Your own flags take the place of those.`] };
  }
  if (calls.some((other) => other.flags.join() !== flags.join())) {
    const note = `${passes}, which keg does not, since another call differs. ${known.remedy}`;
    return { flags: [], notes: [note] };
  }
  return { flags, directory, notes: [`${passes}, and so does keg.`, ...notes] };
}
