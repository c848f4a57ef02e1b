import { dirname, relative } from "node:path";
import { runInNewContext } from "node:vm";
import ignore, { type Ignore } from "ignore";
import { Failure } from "../failure";
import { exists, readIfPresent, upwards } from "./directories";

/** The directories from a file's own up to its repository's root. */
export function withinRepository(file: string): string[] {
  const directories = upwards(dirname(file));
  const root = directories.findIndex((directory) => exists(`${directory}/.git`));
  return root < 0 ? directories : directories.slice(0, root + 1);
}

/** Matching such a pattern can take for ever, and would hold up every project. */
const MANY_STARS = /^(?:[^*]*\*+(?!\*)){4}/;
const TIME_LIMIT = 500;

function withinTimeLimit<T>(action: () => T, ignoreFile: string): T {
  try {
    return runInNewContext("action()", { action }, { timeout: TIME_LIMIT }) as T;
  } catch {
    throw new Failure("request", `A pattern in ${ignoreFile} takes too long to match.`);
  }
}

const MAX_COMPILED = 32;
/** The key is an ignore file's text. Compiling it takes longer than finding a file's config. */
const compiled = new Map<string, { matcher: Ignore; isSlow: boolean }>();

function compile(text: string): { matcher: Ignore; isSlow: boolean } {
  const lines = text.split(/\r?\n/);
  const matcher = ignore({ allowRelativePaths: true });
  lines.forEach((pattern, index) => matcher.add({ pattern, mark: String(index + 1) }));
  const result = { matcher, isSlow: lines.some((line) => MANY_STARS.test(line)) };
  if (compiled.size === MAX_COMPILED) compiled.clear();
  compiled.set(text, result);
  return result;
}

/** This is false if a line takes the path in again, and absent if no line is about it. */
type Verdict = string | false | undefined;

function verdictOf(file: string, ignoreFile: string, base: string): Verdict {
  const text = readIfPresent(ignoreFile);
  return text === undefined ? undefined : verdictOfText(file, text, ignoreFile, base);
}

function verdictOfText(file: string, text: string, ignoreFile: string, base: string): Verdict {
  const { matcher, isSlow } = compiled.get(text) ?? compile(text);
  const name = relative(base, file) + (file.endsWith("/") ? "/" : "");
  const test = (): ReturnType<Ignore["test"]> => matcher.test(name);
  const { ignored, unignored, rule } = isSlow ? withinTimeLimit(test, ignoreFile) : test();
  if (ignored) return `Ignored by "${rule?.pattern}" in ${ignoreFile}:${rule?.mark}.`;
  return unignored ? false : undefined;
}

/** Says which line of an ignore file matches a file, or a directory with a slash at its end. */
export function whyIgnored(file: string, ignoreFile: string): string | undefined {
  return verdictOf(file, ignoreFile, dirname(ignoreFile)) || undefined;
}

/** Whether lines in that syntax, which a command in `cwd` is given, match a file. */
export function isIgnoredBy(patterns: string, file: string, cwd: string): boolean {
  return Boolean(verdictOfText(file, patterns, "a script", cwd));
}

/** Asks all of a repository's ignore files, of which the nearest decides. */
export function whyGitIgnores(file: string): string | undefined {
  const directories = withinRepository(file);
  for (const directory of directories) {
    const verdict = verdictOf(file, `${directory}/.gitignore`, directory);
    if (verdict !== undefined) return verdict || undefined;
  }
  const root = directories.at(-1) ?? "/";
  return verdictOf(file, `${root}/.git/info/exclude`, root) || undefined;
}
