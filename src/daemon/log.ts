// Names, process ids and times go in the log. A tool's messages and output never do: they can
// quote source text or the values of variables.
import { appendFileSync, renameSync } from "node:fs";
import { statOf } from "../freshness/facts";

const MAX_BYTES = 256 * 1024;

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
