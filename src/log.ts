// Names, process ids and times go in the log. A tool's messages and output never do: they can
// quote source text or the values of variables. Lines about files that have gone are removed.
import { appendFileSync, renameSync, writeFileSync } from "node:fs";
import { exists, readIfPresent, statOf } from "./project/directories";

const MAX_BYTES = 256 * 1024;

const MISS = "Not fixed as Vim quit: ";
/** Causes that begin like this are keg's own words. Any other cause may quote a file. */
const PLAIN_CAUSE =
  /^(It was (closed|edited) before its fix came|CTRL-C stopped its fix|Autocommands are off|(ESLint|Prettier) (failed( with [\w./@-]*\w)?|gave no answer))/;
/** A path begins after a space, and ends at a colon, a few known words or the end of its line. */
const PATH_START = /(?<= )\//g;
const PATH_END = /:| with worker |$/g;

let path: string | undefined;

export function openLog(logPath: string): void {
  path = logPath;
}

export function log(message: string): void {
  if (path === undefined) return;
  try {
    if ((statOf(path)?.size ?? 0) > MAX_BYTES) renameSync(path, `${path}.old`);
    const line = `${new Date().toISOString()} [${process.pid}] ${message}\n`;
    appendFileSync(path, line, { mode: 0o600 });
  } catch {
    // A full disk or a removed directory is no reason to fail a request.
  }
}

/** The file that `text` begins with, if it is there. Its name may hold what usually ends one. */
function leadingPath(text: string): string | undefined {
  return [...text.matchAll(PATH_END)].map(({ index }) => text.slice(0, index)).findLast(exists);
}

/** Gives nothing if the file is gone. */
function withPlainCause(fileAndCause: string): string | undefined {
  const file = leadingPath(fileAndCause);
  if (file === undefined) return undefined;
  const cause = PLAIN_CAUSE.exec(fileAndCause.slice(file.length + ": ".length))?.[0];
  return `${file}: ${cause ?? "Save it again to see why"}.`;
}

export function logMiss(fileAndCause: string): void {
  const miss = withPlainCause(fileAndCause);
  if (miss) log(MISS + miss);
}

/** Gives what may stay of a line. Other builds write to the same log, and some log any cause. */
function pruned(line: string): string[] {
  if (line.includes(MISS)) {
    const start = line.indexOf(MISS) + MISS.length;
    const miss = withPlainCause(line.slice(start));
    return miss ? [line.slice(0, start) + miss] : [];
  }
  const isCurrent = [...line.matchAll(PATH_START)].every(({ index }) =>
    leadingPath(line.slice(index)),
  );
  return isCurrent ? [line] : [];
}

/** Lines from `keptSince` on stay as they are, for whoever is following a problem just now. */
export function pruneLog(logPath: string, keptSince: Date): void {
  const time = keptSince.toISOString();
  const isRecent = (line: string): boolean => /^\d{4}-/.test(line) && line >= time;
  for (const each of [`${logPath}.old`, logPath]) {
    const text = readIfPresent(each) ?? "";
    const kept = text
      .split("\n")
      .flatMap((line) => (isRecent(line) ? line : pruned(line)))
      .join("\n");
    // If another process has logged meanwhile, pruning waits so that its line is not lost.
    if (kept !== text && readIfPresent(each) === text) writeFileSync(each, kept);
  }
}

/** Gives the saves that were left unfixed, oldest first and each with its time. */
export function loggedMisses(logPath: string): string[] {
  return [`${logPath}.old`, logPath]
    .flatMap((each) => readIfPresent(each)?.split("\n") ?? [])
    .filter((line) => line.includes(MISS))
    .flatMap(pruned)
    .map((line) => line.replace(/ \[\d+\] .*?: /, " "));
}
