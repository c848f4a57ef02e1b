// Notices when a package that was missing has been installed. No worker runs for such a project,
// so nothing else would.
import { statOf } from "./directories";
import { findInstall } from "./install";

const INTERVAL = 1000;
const MAX_AWAITED = 50;

const awaited = new Map<string, { name: string; from: string; lastChange?: number }>();
let listener: (() => void) | undefined;
let timer: NodeJS.Timeout | undefined;

/** Nothing is awaited in a process that has not called this. */
export function onInstall(callback: () => void): void {
  listener = callback;
}

/** Gives the time of the last change to the directory that has the package, if one has. */
function lastChangeOf(name: string, from: string): number | undefined {
  try {
    const owner = findInstall(name, from)?.owner;
    return owner === undefined ? undefined : (statOf(`${owner}/node_modules`)?.mtimeMs ?? 0);
  } catch {
    // The next request meets the same fault, and reports it.
    return undefined;
  }
}

function check(): void {
  for (const [key, each] of awaited) {
    const lastChange = lastChangeOf(each.name, each.from);
    // The package manager may still be adding the other packages.
    if (lastChange !== undefined && lastChange === each.lastChange) {
      awaited.delete(key);
      listener?.();
    }
    each.lastChange = lastChange;
  }
  timer = awaited.size > 0 ? setTimeout(check, INTERVAL).unref() : undefined;
}

export function awaitInstall(name: string, from: string): void {
  const key = `${name} ${from}`;
  if (!listener || awaited.has(key)) return;
  awaited.set(key, { name, from });
  for (const old of [...awaited.keys()].slice(0, -MAX_AWAITED)) awaited.delete(old);
  timer ??= setTimeout(check, INTERVAL).unref();
}
