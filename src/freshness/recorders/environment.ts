// Records which variables this thread reads.
import fs from "node:fs";
import os from "node:os";
import { resolve } from "node:path";
import { parseEnv } from "node:util";
import v8 from "node:v8";
import { MessagePort, Worker } from "node:worker_threads";
import { callingFile } from "../../hooks/call-stack";
import { isBypassingHooks } from "../../hooks/file-system";
import { beforeCall, wrap } from "../../hooks/wrap";
import { ALL_NAMES, ALL_VALUES, describesTerminal } from "../variables";
import type { Sink } from "./reading";

/** These ask about the terminal only in order to choose colours, which no answer has. */
const COLOURS =
  /^node:|\/node_modules\/(supports-color|chalk|picocolors|colorette|debug|ansis|eslint\d*|prettier\d*|typescript|jiti)\//;
/** These list the names only to find their own, which variables.ts knows. */
const SEARCHES_FOR_DEBUG = /\/node_modules\/(debug|obug)\//;

/** A listing of the names, which may be the start of a copy such as `{ ...process.env }`. */
interface Listing {
  uninspected: Set<string | symbol>;
  unread: Set<string | symbol>;
  read: (string | symbol)[];
  isSearch: boolean;
}

let listing: Listing | undefined;

/** A copy that was made for a thread is no read, since the thread reports what it reads of it. */
export function ignoreCopy(copy: object): void {
  if (listing?.unread.size === 0 && listing.read.every((name) => name in copy)) listing = undefined;
}

export function withPlainEnv(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (value === process.env) return { ...process.env };
  const isPlain = Array.isArray(value) || (value as object | null)?.constructor === Object;
  if (!isPlain || copies.has(value)) return copies.get(value) ?? value;
  const copy = (Array.isArray(value) ? [] : {}) as Record<string, unknown>;
  copies.set(value, copy);
  for (const [key, each] of Object.entries(value as object)) copy[key] = withPlainEnv(each, copies);
  return copy;
}

/** A proxy cannot be cloned, where the real `process.env` can. */
function cloning<T>(value: unknown, clone: (value: unknown) => T): T {
  try {
    return clone(value);
  } catch (error) {
    if (!/could not be cloned/.test(String(error))) throw error;
    return clone(withPlainEnv(value));
  }
}

function proxyOf(
  real: NodeJS.ProcessEnv,
  note: (name: string | symbol) => void,
  onChange: (name: string | symbol) => void,
): NodeJS.ProcessEnv {
  function endListing(): void {
    // Whoever has a copy can ask it for a variable that this caller lacks and the next one has.
    if (listing?.unread.size === 0) note(ALL_VALUES);
    else if (listing) [...listing.read, ...(listing.isSearch ? [ALL_NAMES] : [])].forEach(note);
    listing = undefined;
  }

  return new Proxy(real, {
    get(env, name) {
      if (listing?.unread.delete(name)) listing.read.push(name);
      else note(name);
      return Reflect.get(env, name) as unknown;
    },
    has: (env, name) => (note(name), Reflect.has(env, name)),
    set(env, name, value) {
      if (Reflect.get(env, name) !== value) onChange(name);
      return Reflect.set(env, name, value);
    },
    deleteProperty(env, name) {
      if (name in env) onChange(name);
      return Reflect.deleteProperty(env, name);
    },
    getOwnPropertyDescriptor(env, name) {
      if (!listing?.uninspected.delete(name)) note(name);
      return Reflect.getOwnPropertyDescriptor(env, name);
    },
    ownKeys(env) {
      endListing();
      const names = Reflect.ownKeys(env);
      const isSearch = !SEARCHES_FOR_DEBUG.test(callingFile() ?? "");
      listing = { uninspected: new Set(names), unread: new Set(names), read: [], isSearch };
      queueMicrotask(endListing);
      return names;
    },
  });
}

export function recordEnvironment(sink: Sink): void {
  const seen = new Set<string>();
  function note(name: string | symbol): void {
    if (typeof name !== "string" || seen.has(name)) return;
    if (describesTerminal(name) && COLOURS.test(callingFile() ?? "node:")) return;
    seen.add(name);
    sink.tell({ event: "env", name });
  }
  function onChange(name: string | symbol): void {
    if (!isBypassingHooks()) sink.tell({ event: "leftover", name: `$${String(name)}` });
  }
  process.env = proxyOf(process.env, note, onChange);

  // These read variables, or a file of them, in native code.
  beforeCall(os, "homedir", () => note("HOME"));
  beforeCall(os, "tmpdir", () => ["TMPDIR", "TMP", "TEMP"].forEach(note));
  beforeCall(process, "loadEnvFile", (file) => {
    try {
      // A variable that is set already wins over the file's.
      const text = fs.readFileSync((file as string | undefined) ?? resolve(".env"), "utf8");
      Object.keys(parseEnv(text)).forEach(note);
    } catch {
      // Its absence is recorded, and the real call says what is wrong.
    }
    sink.tell({ event: "leftover", name: "variables from a file" });
  });
  for (const [owner, name] of [
    [globalThis, "structuredClone"],
    [v8, "serialize"],
    [MessagePort.prototype, "postMessage"],
    [Worker.prototype, "postMessage"],
  ] as const) {
    wrap(owner, name, (call, [value, ...rest]) => cloning(value, (each) => call(each, ...rest)));
  }
}
