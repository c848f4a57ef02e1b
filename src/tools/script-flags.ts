// Sorts the flags that a project's script gives a tool into those that keg follows, and the rest.
import { relative, resolve } from "node:path";
import { type ParseArgsConfig, parseArgs } from "node:util";
import { exists, isWithin } from "../project/directories";
import { contains } from "../project/globs";
import { withinRepository } from "../project/ignore-files";
import { type ScriptCall, scriptCalls } from "../project/scripts";

export interface Flags {
  followed: NonNullable<ParseArgsConfig["options"]>;
  /** These change only the report, the exit code or the speed. */
  harmless: RegExp;
  /** What makes keg agree with a script that has any other flag. */
  remedy: string;
}

export function valuesOf(args: string[], { followed }: Flags): Record<string, unknown> {
  return parseArgs({ args, options: followed, strict: false }).values;
}

/** `words` are the arguments that are no flags, such as paths. `notes` name what is not followed. */
export function followScript(
  call: ScriptCall | undefined,
  { followed, harmless, remedy }: Flags,
): { flags: string[]; words: string[]; notes: string[] } {
  const [flags, words, others]: [string[], string[], string[]] = [[], [], []];
  if (!call) return { flags, words, notes: [] };
  const { args, isPlain, script, directory } = call;
  const { tokens } = parseArgs({ args, options: followed, strict: false, tokens: true });
  for (const token of tokens) {
    if (token.kind === "positional") words.push(token.value);
    if (token.kind !== "option" || harmless.test(token.rawName)) continue;
    const { name, rawName, value } = token;
    if (!isPlain || !Object.hasOwn(followed, name)) others.push(rawName);
    else flags.push(value === undefined ? `--${name}` : `--${name}=${value}`);
  }
  const where = `The script "${script}" in ${directory}/package.json`;
  const note = `${where} passes ${[...new Set(others)].join(", ")}, which keg does not. ${remedy}`;
  return { flags, words, notes: others.length > 0 ? [note] : [] };
}

/** A script of one of these names is the project's own way, whatever its other scripts do. */
const MAIN_SCRIPT = /^(lint|check|format|fmt)$/;

/** The part of a path from its first name that is a pattern. */
const PATTERN = /[^/]*[*?{[(].*/s;

/** Whether a call's paths take in a file. Any file of a directory is named `<any>`. */
function reaches({ directory }: ScriptCall, words: string[], file: string): boolean {
  const places = words
    .filter((word) => !word.startsWith("!"))
    .map((word) => ({
      base: resolve(directory, word.replace(PATTERN, "")),
      pattern: PATTERN.exec(word)?.[0],
    }))
    // The other words are the values of flags.
    .filter(({ base }) => exists(base));
  const isAny = file.endsWith("<any>") || file.endsWith("/");
  const takes = ({ base, pattern }: (typeof places)[number]): boolean =>
    isWithin(file, base) && (!pattern || isAny || contains(relative(base, file), pattern));
  return places.length === 0 || places.some(takes);
}

export interface Followed {
  flags: string[];
  /** The script runs here. It is absent unless the flags are a script's. */
  directory?: string;
  notes: string[];
}

/** The user's `own` flags, or else those with which the project's scripts run a tool on a file. */
export function flagsFor(program: string, file: string, own: string[], known: Flags): Followed {
  const all = scriptCalls(program, withinRepository(file));
  const main = all.find(({ script }) => MAIN_SCRIPT.test(script))?.script;
  const read = all
    .filter(({ script }) => main === undefined || script === main)
    .map((call) => ({ ...call, ...followScript(call, known) }));
  // Most scripts pass nothing that matters, and their paths need no look at the disk.
  const matters = read.some(({ flags, notes }) => flags.length + notes.length > 0);
  const calls = matters ? read.filter((call) => reaches(call, call.words, file)) : [];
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
