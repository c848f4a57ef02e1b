// The one place that wraps node:fs. Others watch its calls, or stand in for them, through here.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

const NAMES = [
  ...["access", "exists", "lstat", "readlink", "realpath", "stat"],
  ...["copyFile", "cp", "open", "openAsBlob", "readFile"],
  ...["opendir", "readdir"],
  ...["mkdir", "rename", "writeFile"],
] as const;

/** Stands for a function in all its forms: with a callback, synchronous and promised. */
export type FsName = (typeof NAMES)[number];
type Style = "callback" | "sync" | "promise";

export interface FsCall {
  name: FsName;
  /** The first argument as an absolute path, unless it is a descriptor. */
  path: string | undefined;
  args: unknown[];
  style: Style;
}

export interface Answers {
  /** Lets the call go ahead. `change` may replace what it gives. */
  proceed: (change?: (result: unknown) => unknown) => unknown;
  /** Gives a result, or throws an error, in the call's own form and in place of it. */
  reply: (produce: () => unknown) => unknown;
}

/** Runs before the call. What it throws is the call's error. */
export type Observer = (call: FsCall) => void;
export type Substitute = (call: FsCall, answers: Answers) => unknown;

interface Hooks {
  observers: Observer[];
  substitutes: Partial<Record<FsName, Substitute[]>>;
  isBypassed: boolean;
}

const NEEDS_RESOLVING = /^(?!\/)|\/\.{0,2}(\/|$)/;

export function toPath(target: unknown): string | undefined {
  if (target instanceof URL) return target.protocol === "file:" ? fileURLToPath(target) : undefined;
  if (target instanceof Uint8Array) return resolve(Buffer.from(target).toString());
  if (typeof target !== "string") return undefined;
  // Loading ESLint asks this a thousand times, nearly always of a path that needs no resolving.
  return NEEDS_RESOLVING.test(target) ? resolve(target) : target;
}

/** A preload and the main program are two bundles, and must share one set of wrappers. */
const SHARED = Symbol.for("keg.fs");
const shared = globalThis as { [SHARED]?: Hooks };
const hooks: Hooks = (shared[SHARED] ??= wrapAll());

/** Runs keg's own file accesses, which must be neither recorded nor substituted. */
export function bypassingHooks<T>(action: () => T): T {
  const before = hooks.isBypassed;
  hooks.isBypassed = true;
  try {
    return action();
  } finally {
    hooks.isBypassed = before;
  }
}

export function isBypassingHooks(): boolean {
  return hooks.isBypassed;
}

export function observeFileSystem(observer: Observer): void {
  hooks.observers.push(observer);
}

/** The latest substitute is asked first. */
export function substitute(name: FsName, layer: Substitute): void {
  (hooks.substitutes[name] ??= []).unshift(layer);
}

/** What `readFile` gives for a text, in the encoding that its caller asked for. */
export function asRead(text: string, { args: [, options] }: FsCall): string | Buffer {
  const encoding = (options as { encoding?: unknown } | null | undefined)?.encoding ?? options;
  const bytes = Buffer.from(text);
  return typeof encoding === "string" ? bytes.toString(encoding as BufferEncoding) : bytes;
}

type Callback = (error: unknown, result?: unknown) => void;
type Invoke = (args: unknown[]) => unknown;
type Change = (result: unknown) => unknown;

function replyIn(style: Style, args: unknown[], produce: () => unknown): unknown {
  if (style === "sync") return produce();
  const outcome = new Promise((resolve) => resolve(produce()));
  if (style === "promise") return outcome;
  const callback = args.at(-1) as Callback;
  return void outcome.then(
    (result) => process.nextTick(callback, null, result),
    (error) => process.nextTick(callback, error),
  );
}

function changeIn(style: Style, args: unknown[], next: Invoke, change: Change): unknown {
  if (style === "sync") return change(next(args));
  if (style === "promise") return (next(args) as Promise<unknown>).then(change);
  const callback = args.at(-1) as Callback;
  const changed: Callback = (error, result) =>
    error ? callback(error) : callback(null, change(result));
  return next(args.with(-1, changed));
}

function dispatch(call: FsCall, real: Invoke): unknown {
  const { style } = call;
  try {
    // Observers run before the real call, so that a change between the two shows as a change.
    bypassingHooks(() => hooks.observers.forEach((observer) => observer(call)));
  } catch (error) {
    return replyIn(style, call.args, () => {
      throw error;
    });
  }
  const layers = hooks.substitutes[call.name] ?? [];
  const ask = (index: number, args: unknown[]): unknown => {
    const layer = layers[index];
    if (!layer) return real(args);
    const next: Invoke = (args) => ask(index + 1, args);
    return layer(call, {
      proceed: (change) => (change ? changeIn(style, args, next, change) : next(args)),
      reply: (produce) => replyIn(style, args, produce),
    });
  };
  // One function of node:fs may call another.
  return bypassingHooks(() => ask(0, call.args));
}

function wrap(owner: object, key: string, name: FsName, style: Style): void {
  const original: unknown = Reflect.get(owner, key);
  if (typeof original !== "function") return;
  function wrapper(this: unknown, ...args: unknown[]): unknown {
    const real: Invoke = (args) => Reflect.apply(original as () => unknown, this, args) as unknown;
    if (hooks.isBypassed) return real(args);
    return dispatch({ name, path: toPath(args[0]), args, style }, real);
  }
  // Keeps `native` and what util.promisify looks for.
  Object.defineProperties(wrapper, Object.getOwnPropertyDescriptors(original));
  Reflect.set(owner, key, wrapper);
  // Under Plug'n'Play `realpath.native` is `realpath` itself, and so has a `native` without end.
  if (key !== "native" && "native" in wrapper) wrap(wrapper, "native", name, style);
}

function wrapAll(): Hooks {
  const { promises } = fs;
  for (const name of NAMES) {
    wrap(fs, name, name, name === "openAsBlob" ? "promise" : "callback");
    wrap(fs, `${name}Sync`, name, "sync");
    wrap(promises, name, name, "promise");
  }
  syncBuiltinESMExports();
  return { observers: [], substitutes: {}, isBypassed: false };
}
