// Which files a project's script gives a tool, going by the paths and globs among its arguments.
import { relative, resolve } from "node:path";
import { exists, isWithin, realPath } from "../project/directories";
import { contains } from "../project/globs";
import type { ScriptCall } from "../project/scripts";
import type { ScriptPath, Served, Skipped } from "../project/target";

/** `words` are the arguments that are no flags. */
export type Call = ScriptCall & { words: string[] };

/** The part of a path from its first name that is a pattern. */
const PATTERN = /[^/]*[*?{[(].*/s;

const CHECK_SCRIPT = /^(lint|check|format|fmt|prettier)\b/;

/** Any file of a directory is named `<any>`. */
const isDirectory = (file: string): boolean => file.endsWith("<any>") || file.endsWith("/");

function pathsOf({ directory, words }: Call): ScriptPath[] {
  const named = words
    .filter((word) => !word.startsWith("!"))
    .map((word) => ({
      base: resolve(directory, word.replace(PATTERN, "")),
      pattern: PATTERN.exec(word)?.[0],
    }))
    // The other words are the values of flags.
    .filter(({ base }) => exists(base));
  return named.length > 0 ? named : [{ base: directory }];
}

function takes({ base, pattern }: ScriptPath, file: string): boolean {
  return (
    isWithin(file, base) &&
    (!pattern || isDirectory(file) || contains(relative(base, file), pattern))
  );
}

export function reaches(call: Call, file: string): boolean {
  return pathsOf(call).some((path) => takes(path, file));
}

/** Gives the reason if each call that reaches a file takes it out again, as by `'!dist/**'`. */
export function whyExcluded(calls: Call[], file: string): Skipped | undefined {
  const globOf = ({ directory, words }: Call): string | undefined =>
    words.find(
      (word) =>
        word.startsWith("!") &&
        contains(relative(directory, file), word.replace(/^!(\.\/)?|\/$/g, "")),
    );
  if (isDirectory(file) || !calls.some(globOf)) return undefined;
  const reaching = calls.filter((call) => reaches(call, file));
  const [first] = reaching;
  if (!first || !reaching.every(globOf)) return undefined;
  return {
    skipped: `The script "${first.script}" excludes it by ${globOf(first)}.`,
    isIgnored: true,
  };
}

/** All that the calls name, or nothing if that is not known or they serve some other end. */
export function pathsOfAll(calls: Call[]): ScriptPath[] | undefined {
  const areKnown =
    calls.every(({ isPlain }) => isPlain) && calls.some(({ script }) => CHECK_SCRIPT.test(script));
  return areKnown ? calls.flatMap(pathsOf) : undefined;
}

/**
 * Whether work on the files below `asked` takes this one. It keeps to the scripts' paths, unless
 * the user has named the file, or a directory that has nothing to do with those.
 */
export function isInScope({ file, scriptPaths }: Served, asked: string): boolean {
  if (!scriptPaths || scriptPaths.some((path) => takes(path, file))) return true;
  const top = realPath(asked);
  const overlaps = (base: string): boolean => isWithin(base, top) || isWithin(top, base);
  return top === realPath(file) || !scriptPaths.some(({ base }) => overlaps(realPath(base)));
}
