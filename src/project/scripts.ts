// Finds where a package.json's scripts call a tool, and with which arguments.
import { type ParseEntry, parse } from "shell-quote";
import { readManifest } from "./directories";

export interface ScriptCall {
  /** The script runs here. */
  directory: string;
  script: string;
  args: string[];
  /** False if a variable, a substitution or a `cd` takes part, so that `args` may not be all. */
  isPlain: boolean;
}

/** These words only lead up to the program. */
const RUNNER = /^(npx|bunx|pnpm|yarn|npm|exec|run|-T|--|--no-install)$/;
const SETS_VARIABLE = /^(\w+=|cross-env$)/;
/** A project's checks most often have these names. Any other script comes after them. */
const USUAL_NAMES = [/^lint$/, /^(check|format|fmt)$/, /^(lint|check|format|fmt)\b/, /./];

function commandsOf(script: string): string[][] {
  const commands: string[][] = [[]];
  let entries: ParseEntry[] = [];
  try {
    entries = parse(script, (name) => `$${name}`);
  } catch {
    // The shell could not run it either.
  }
  for (const entry of entries) {
    if (typeof entry === "string") commands.at(-1)?.push(entry);
    else if ("pattern" in entry) commands.at(-1)?.push(entry.pattern);
    else commands.push([]);
  }
  return commands;
}

function callsIn(directory: string, program: string): ScriptCall[] {
  const rank = (name: string): number => USUAL_NAMES.findIndex((each) => each.test(name));
  return Object.entries(readManifest(directory)?.scripts ?? {})
    .filter(([, text]) => typeof text === "string" && text.includes(program))
    .sort(([a], [b]) => rank(a) - rank(b))
    .flatMap(([script, text]) =>
      commandsOf(text).flatMap((words) => {
        const start = words.findIndex((word) => !RUNNER.test(word) && !SETS_VARIABLE.test(word));
        if (words[start]?.replace(/^(\.\/)?node_modules\/\.bin\//, "") !== program) return [];
        const setsVariable = words.slice(0, start).some((word) => SETS_VARIABLE.test(word));
        const isPlain = !setsVariable && !/[$`]|(^|[\s;&(])cd\s/.test(text);
        return { directory, script, args: words.slice(start + 1), isPlain };
      }),
    );
}

/** The nearest directory's calls come first, and of those the likeliest to be the check. */
export function scriptCalls(program: string, directories: string[]): ScriptCall[] {
  return directories.flatMap((directory) => callsIn(directory, program));
}
