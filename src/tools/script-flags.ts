// Sorts the flags that a project's script gives a tool into those that keg follows, and the rest.
import { type ParseArgsConfig, parseArgs } from "node:util";
import type { ScriptCall } from "../project/scripts";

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
