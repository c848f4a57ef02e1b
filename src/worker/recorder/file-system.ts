// Wraps node:fs, to learn what this thread reads and probes. Node's module loaders use it too.
import type { EventEmitter } from "node:events";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

export type Access = "presence" | "content" | "listing";

/** `how` is the function's name, such as `readFileSync` or `promises.stat`. */
export type AccessListener = (access: Access, path: string, how: string, args: unknown[]) => void;

const ACCESS: Record<string, Access> = {
  access: "presence",
  exists: "presence",
  lstat: "presence",
  realpath: "presence",
  stat: "presence",
  open: "content",
  readFile: "content",
  opendir: "listing",
  readdir: "listing",
};

const NEEDS_RESOLVING = /^(?!\/)|\/\.{0,2}(\/|$)/;

function toPath(target: unknown): string | undefined {
  if (target instanceof URL) return target.protocol === "file:" ? fileURLToPath(target) : undefined;
  if (Buffer.isBuffer(target)) return resolve(target.toString());
  if (typeof target !== "string") return undefined;
  // Loading ESLint asks this a thousand times, nearly always of a path that needs no resolving.
  return NEEDS_RESOLVING.test(target) ? resolve(target) : target;
}

function opensToWrite(flags: unknown): boolean {
  if (typeof flags === "number") return (flags & (fs.constants.O_WRONLY | fs.constants.O_RDWR)) > 0;
  return typeof flags === "string" && /[wa+]/.test(flags);
}

let quiet = false;

/** For keg's own looks at the disk, which nothing depends on. */
export function unrecorded<T>(action: () => T): T {
  const before = quiet;
  quiet = true;
  try {
    return action();
  } finally {
    quiet = before;
  }
}

const EARLY_READ = "keg:read";
const events: EventEmitter = process;

/**
 * For the preload. Given `--import` or a loader, Node 20 takes its own `readFileSync` from
 * node:fs before the worker's code runs, and would go on reading modules unseen.
 */
export function announceEarlyReads(): void {
  const { readFileSync } = fs;
  Reflect.set(fs, "readFileSync", (...args: Parameters<typeof readFileSync>) => {
    events.emit(EARLY_READ, args);
    return readFileSync(...args);
  });
}

export function listenToFileSystem(listener: AccessListener): void {
  events.on(EARLY_READ, (args: unknown[]) => {
    const path = quiet ? undefined : toPath(args[0]);
    if (path) unrecorded(() => listener("content", path, "readFileSync", args));
  });

  function wrap(owner: object, name: string, access: Access, how = name): void {
    const original: unknown = Reflect.get(owner, name);
    if (typeof original !== "function") return;
    function wrapper(this: unknown, ...args: unknown[]): unknown {
      const path = quiet ? undefined : toPath(args[0]);
      // Before the real call, so that a change between the two shows as a change.
      if (path && !(name.startsWith("open") && opensToWrite(args[1]))) {
        unrecorded(() => listener(access, path, how, args));
      }
      return unrecorded(() => Reflect.apply(original as () => unknown, this, args) as unknown);
    }
    // Keeps `native` and what util.promisify looks for.
    Object.defineProperties(wrapper, Object.getOwnPropertyDescriptors(original));
    Reflect.set(owner, name, wrapper);
    // Under Plug'n'Play `realpath.native` is `realpath` itself, and so has a `native` without end.
    if (name !== "native" && "native" in wrapper) wrap(wrapper, "native", access, how);
  }

  for (const [name, access] of Object.entries(ACCESS)) {
    wrap(fs, name, access);
    wrap(fs, `${name}Sync`, access);
    wrap(fs.promises, name, access, `promises.${name}`);
  }
  syncBuiltinESMExports();
}
