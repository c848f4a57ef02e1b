// Which files a project's script gives a tool, going by the paths and globs among its arguments.
import { relative, resolve } from "node:path";
import { isWithin, realPath } from "../project/directories";
import { contains, expandBraces, matchesArgument } from "../project/globs";
import type { ScriptCall } from "../project/scripts";
import type { ScriptPath, Served, Skipped } from "../project/target";

/** `words` are the arguments that are no flags. */
export type Call = ScriptCall & { words: string[] };

/** The part of a path from its first name that is a pattern. */
const PATTERN = /[^/]*[*?{[(].*/s;

/** Scripts of other names may run a tool for other ends, such as on generated code. */
const CHECK_SCRIPT = /^(lint|check|format|fmt|prettier)\b/;
/** Unlike `format:docs`, such a script stands for all that the project wants of a tool. */
const WHOLE_CHECK =
  /^(lint|check|format|fmt|prettier)([:-](check|fix|write|format|oxlint|oxfmt|biome|prettier))?$/;

/** Any file of a directory is named `<any>`. */
const isDirectory = (file: string): boolean => file.endsWith("<any>") || file.endsWith("/");

function pathsOf({ directory, words }: Call): ScriptPath[] {
  const named = words
    .filter((word) => !word.startsWith("!"))
    .flatMap(expandBraces)
    .map((word) => ({
      base: resolve(directory, word.replace(PATTERN, "")),
      pattern: PATTERN.exec(word)?.[0],
    }));
  return named.length > 0 ? named : [{ base: directory }];
}

function takes({ base, pattern }: ScriptPath, file: string): boolean {
  return (
    isWithin(file, base) &&
    (!pattern || isDirectory(file) || contains(relative(base, file), pattern, matchesArgument))
  );
}

export function reaches(call: Call, file: string): boolean {
  return pathsOf(call).some((path) => takes(path, file));
}

export function checksAmong(calls: Call[]): Call[] {
  return calls.filter(({ script }) => CHECK_SCRIPT.test(script));
}

function matchesFrom(glob: string, file: string, cwd: string): boolean {
  return contains(relative(cwd, file), glob.replace(/^\.\/|\/$/g, ""), matchesArgument);
}

/** Gives the reason if each check that reaches a file takes it out again, as by `'!dist/**'`. */
export function whyExcluded(all: Call[], file: string, test = matchesFrom): Skipped | undefined {
  const calls = checksAmong(all);
  const globOf = ({ directory, words }: Call): string | undefined =>
    words.find((word) => word.startsWith("!") && test(word.slice(1), file, directory));
  if (isDirectory(file) || !calls.some(globOf)) return undefined;
  const reaching = calls.filter((call) => reaches(call, file));
  const [first] = reaching;
  if (!first || !reaching.every(globOf)) return undefined;
  return {
    skipped: `The script "${first.script}" excludes it by ${globOf(first)}.`,
    isIgnored: true,
  };
}

/** All that the project's checks name, or nothing if that is not known. */
export function pathsOfAll(all: Call[]): ScriptPath[] | undefined {
  const calls = checksAmong(all);
  const areKnown =
    calls.every(({ isPlain }) => isPlain) && calls.some(({ script }) => WHOLE_CHECK.test(script));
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

/** The same for work on several paths. `name` is the one by which the user knows the file. */
export function isInScopeOfAny(target: Served, name: string, paths: string[]): boolean {
  return paths.some((path) => isWithin(name, path) && isInScope(target, path));
}
