// Names, process ids and times go in the log. A tool's messages and output never do: they can
// quote source text or the values of variables. The exception is the line about a save that was
// not fixed, where Vim had no time left to show it.
import { appendFileSync, renameSync } from "node:fs";
import { readIfPresent, statOf } from "./project/directories";

const MAX_BYTES = 256 * 1024;

const MISS = "Not fixed as Vim quit: ";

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

export function logMiss(fileAndCause: string): void {
  log(MISS + fileAndCause);
}

/** Oldest first, each with its time. */
export function loggedMisses(logPath: string): string[] {
  return [`${logPath}.old`, logPath]
    .flatMap((each) => readIfPresent(each)?.split("\n") ?? [])
    .filter((line) => line.includes(MISS))
    .map((line) => line.replace(/ \[\d+\] .*?: /, " "));
}
