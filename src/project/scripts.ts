// Finds where a package.json's scripts call a tool, and with which arguments.
import { type ParseEntry, parse } from "shell-quote";
import { once, readManifest } from "./directories";

export interface ScriptCall {
  /** The script runs here. */
  directory: string;
  script: string;
  args: string[];
  /** False if a variable, a wrapper or a `cd` takes part, so that `args` may not be all. */
  isPlain: boolean;
}

/** These words only lead up to the program. */
const RUNNER = /^(npx|bunx|bun|pnpm|yarn|npm|node|time|exec|dlx|run|-[Ty]|--|--yes|--no-install)$/;
const PACKAGE_MANAGER = /^(npm|pnpm|yarn|bun)$/;
/** Other names for a program, and programs that take the same flags. */
const ALIASES: Record<string, string | undefined> = {
  eslint_d: "eslint",
  "@biomejs/biome": "biome",
  "keg-lint": "eslint",
  "keg-format": "prettier",
};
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

interface Command {
  words: string[];
  isPlain: boolean;
}

/** Also gives the commands that these run: those in quotes, and those of other scripts. */
function commandsRunBy(name: string, scripts: Record<string, unknown>, outer: string[]): Command[] {
  const text = scripts[name];
  if (typeof text !== "string" || outer.includes(name)) return [];
  const isPlain = !/[$`]|(^|[\s;&(])cd\s/.test(
    text.replace(/"[^"]*"|('[^']*')/g, (all, single) => (single ? "" : all)),
  );
  return commandsOf(text).flatMap((words): Command[] => {
    const [manager = "", ...rest] = words;
    const [other = "", ...more] = rest[0] === "run" ? rest.slice(1) : rest;
    const inner = PACKAGE_MANAGER.test(manager)
      ? commandsRunBy(other, scripts, [...outer, name])
      : [];
    const last = inner.at(-1);
    const added = more[0] === "--" ? more.slice(1) : more;
    if (last) {
      const all = inner.with(-1, { ...last, words: [...last.words, ...added] });
      return all.map((each) => ({ ...each, isPlain: isPlain && each.isPlain }));
    }
    const quoted = words.filter((word) => word.includes(" ")).flatMap(commandsOf);
    return [...quoted.map((each) => ({ words: each, isPlain: false })), { words, isPlain }];
  });
}

function programOf(word: string): string {
  const name = word.replace(/^(\.\/)?node_modules\/(?:.*\/)?([^/.]+)(\.c?js)?$/, "$2");
  return ALIASES[name] ?? name;
}

function callsIn(directory: string, program: string): ScriptCall[] {
  const rank = (name: string): number => USUAL_NAMES.findIndex((each) => each.test(name));
  const scripts = readManifest(directory)?.scripts ?? {};
  const mentions = (text: unknown): boolean =>
    typeof text === "string" && (text.includes(program) || text.includes("keg-"));
  if (!Object.values(scripts).some(mentions)) return [];
  return Object.keys(scripts)
    .filter((script) => mentions(scripts[script]) || String(scripts[script]).includes(" -"))
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((script) =>
      commandsRunBy(script, scripts, []).flatMap(({ words, isPlain }) => {
        const first = words.findIndex((word) => !RUNNER.test(word) && !SETS_VARIABLE.test(word));
        // A wrapper, such as dotenv, runs what follows its `--` or `exec`.
        const start = words.findIndex(
          (word, index) =>
            programOf(word) === program &&
            (index === first || /^(--|exec)$/.test(words[index - 1] ?? "")),
        );
        if (start < 0) return [];
        const isDirect = words.slice(0, start).every((word) => RUNNER.test(word));
        return { directory, script, args: words.slice(start + 1), isPlain: isPlain && isDirect };
      }),
    );
}

/** The nearest directory's calls come first, and of those the likeliest to be the check. */
export function scriptCalls(program: string, directories: string[]): ScriptCall[] {
  return directories.flatMap((directory) =>
    once(`calls ${program} ${directory}`, () => callsIn(directory, program)),
  );
}
