// What one setup shares with the next in the same worker: the process, and the packages that stay
// loaded. A setup that has changed any of it cannot be reloaded, since the next would meet that.
import Module, { syncBuiltinESMExports } from "node:module";
import v8 from "node:v8";
import { runInNewContext } from "node:vm";
import { loadedModules, unloadModules } from "../hooks/module-cache";
import { aroundLoad } from "../hooks/modules";
import { unwrap, wrap } from "../hooks/wrap";
import { type Package, packageOf } from "./packages";

/** These are slow to load, and keep nothing of a setup. */
const TOOLS = ["eslint", "typescript"];
/** This holds TypeScript's programs, and stays only while its adapter can update them. */
const ADAPTED = "@typescript-eslint/typescript-estree";
/** These change the process as they load, in the same way for any setup, and so stay as well. */
const POLYFILLS = ["graceful-fs", "tslib", "reflect-metadata"];
const BUILTINS = ["fs", "fs/promises", "module", "path", "child_process", "os", "util", "vm"];
/** Of the packages that stay, these take part in lints. The others are their libraries. */
const PATCHABLE = /eslint|espree|typescript/;
/** JSON is large, and ESLint 9 rewrites its own schema as it first uses it. */
const NOT_COMPARED = /\.json$|\/flat-config-schema\.js$/;
/** ESLint keeps the rules of `--rulesdir` here, out of reach. */
const KEEPS_WHAT_IT_LOADS = /\/lib\/(cli-engine\/)?load-rules\.js$/;

/** Babel and others change these. They only shape stack traces, and are put back. */
const STACK_TRACES = {
  prepareStackTrace: Reflect.get(Error, "prepareStackTrace") as unknown,
  stackTraceLimit: Error.stackTraceLimit,
};
/** Old setups are freed, unless something that stays holds on to them. This is the bound for that. */
const MOST_GROWTH = { factor: 1.5, bytes: 100 * 1024 * 1024 };

/** The properties of some objects at one time, to tell whether any has been replaced since. */
class Snapshot {
  readonly #objects = new Map<object, { name: string; values: Map<PropertyKey, unknown> }>();

  add(name: string, object: unknown, depth: number): void {
    if (Object(object) !== object || this.#objects.has(object as object)) return;
    const values = valuesOf(object as object);
    this.#objects.set(object as object, { name, values });
    for (const [key, value] of depth > 0 ? values : []) {
      if (typeof key === "string" && value !== globalThis) this.add(name, value, depth - 1);
    }
  }

  findChange(): string | undefined {
    for (const [object, { name, values }] of this.#objects) {
      const now = valuesOf(object);
      const key = [...values.keys(), ...now.keys()].find(
        (each) =>
          values.get(each) !== GETTER &&
          !Object.is(values.get(each), now.get(each)) &&
          !isExempt(object, each),
      );
      if (key !== undefined) return `a change to ${String(key)} in ${name}`;
    }
    return undefined;
  }
}

/** While a tool's command runs, keg itself replaces `process.exit` and adds listeners. */
function isExempt(object: object, key: PropertyKey): boolean {
  // Node adds this when it first loads its own `fetch`.
  if (typeof key === "symbol" && key.description?.startsWith("undici.")) return true;
  return object === process
    ? key === "exit" || key === "_eventsCount"
    : object === Error && key in STACK_TRACES;
}

/** Calling a getter could load more, and a lazy one replaces itself with its value. */
const GETTER = Symbol("getter");

function valuesOf(object: object): Map<PropertyKey, unknown> {
  const values = new Map<PropertyKey, unknown>();
  for (const key of Reflect.ownKeys(object)) {
    const descriptor = Reflect.getOwnPropertyDescriptor(object, key);
    values.set(key, descriptor?.get ? GETTER : unwrap(descriptor?.value));
  }
  return values;
}

function snapshotOfProcess(): Snapshot {
  const snapshot = new Snapshot();
  snapshot.add("the globals", globalThis, 0);
  for (const [name, value] of valuesOf(globalThis)) {
    if (typeof value !== "function" && !/^(JSON|Math|Reflect|console)$/.test(String(name)))
      continue;
    snapshot.add(String(name), value, 0);
    snapshot.add(String(name), (value as { prototype?: object }).prototype, 0);
  }
  for (const name of BUILTINS) snapshot.add(`node:${name}`, process.getBuiltinModule(name), 0);
  for (const name of ["prototype", "_extensions"]) {
    snapshot.add("node:module", Reflect.get(Module, name), 0);
  }
  snapshot.add("process", process, 0);
  return snapshot;
}

function listenersOfProcess(): string {
  const names = process.eventNames().filter((name) => typeof name === "string");
  return String(names.sort().map((name) => `${name} ${process.listenerCount(name)}`));
}

export class SharedState {
  readonly #preloaded = new Set(loadedModules().keys());
  readonly #kept = new Set<Package | undefined>();
  readonly #exports = new Snapshot();
  /** The libraries that stay and that a setup has had in its hands, such as `globals`. */
  readonly #libraries = new Snapshot();
  readonly #libraryNames = new WeakMap<object, string>();
  #process?: Snapshot;
  #listeners = "";
  #leftover?: string;
  #heapLimit?: number;

  constructor() {
    aroundLoad((load, module, file) => this.#load(load, module, file));
    wrap(Module, "_load", (call, args) => {
      const exports = call(...args) as object;
      const name = this.#libraryNames.get(exports);
      const parent = name && packageOf((args[1] as Module | undefined)?.filename ?? "");
      if (name && !this.#kept.has(parent || undefined)) this.#libraries.add(name, exports, 1);
      return exports;
    });
    for (const [owner, name] of [
      [globalThis, "setInterval"],
      [Module, "register"],
      [Module, "registerHooks"],
    ] as const) {
      wrap(owner, name, (call, args) => (this.note(`a call of ${name}`), call(...args)));
    }
    syncBuiltinESMExports();
  }

  /** To be called once keg's own hooks are in place, and before any of the project's code runs. */
  begin(): void {
    [this.#process, this.#listeners] = [snapshotOfProcess(), listenersOfProcess()];
  }

  note(leftover: string): void {
    this.#leftover ??= leftover;
  }

  isPreloaded(file: string): boolean {
    return this.#preloaded.has(file);
  }

  /** A change to the code of a package that stays, such as ESLint. */
  findPatch(): string | undefined {
    return this.#exports.findChange();
  }

  /** Says what the setup has left behind, if anything. */
  findLeftover(): string | undefined {
    if (process.getActiveResourcesInfo().includes("Timeout")) return "a timer";
    if (listenersOfProcess() !== this.#listeners) return "a listener on the process";
    const change = this.#process?.findChange() ?? this.findPatch() ?? this.#libraries.findChange();
    return this.#leftover ?? change ?? this.#findGrowth();
  }

  #findGrowth(): string | undefined {
    const heap = (): number => v8.getHeapStatistics().used_heap_size;
    this.#heapLimit ??= heap() * MOST_GROWTH.factor + MOST_GROWTH.bytes;
    if (heap() <= this.#heapLimit) return undefined;
    // Most of it may be garbage.
    v8.setFlagsFromString("--expose-gc");
    (runInNewContext("gc") as () => void)();
    v8.setFlagsFromString("--no-expose-gc");
    return heap() > this.#heapLimit ? "too much memory" : undefined;
  }

  unloadSetup(adapted: string | undefined): void {
    Object.assign(Error, STACK_TRACES);
    unloadModules((file) => {
      const home = packageOf(file);
      const isUpdated = home?.name !== ADAPTED || adapted === ADAPTED;
      return (
        this.isPreloaded(file) || file.endsWith(".node") || (this.#kept.has(home) && isUpdated)
      );
    });
  }

  #load(load: () => void, module: Module, file: string): void {
    const isRule = KEEPS_WHAT_IT_LOADS.test(module.parent?.filename ?? "");
    const home = packageOf(file);
    if (isRule && !this.#kept.has(home)) this.note("the rules of --rulesdir");
    if (!home) return load();
    const isNew = !this.#kept.has(home);
    const isRoot = isNew && [...TOOLS, ADAPTED, ...POLYFILLS].includes(home.name);
    const parent = isNew ? packageOf(module.parent?.filename ?? "") : undefined;
    const isDependency = this.#kept.has(parent) && parent?.dependencies.includes(home.name);
    if (isRoot || isDependency) this.#kept.add(home);

    // What such a package does to the process as it loads, it would do for the next setup too.
    if (isRoot) this.#leftover ??= this.#process?.findChange();
    load();
    if (isRoot && this.#process) this.#process = snapshotOfProcess();
    const exports: unknown = module.exports;
    if (!this.#kept.has(home) || Object(exports) !== exports) return;
    if (!PATCHABLE.test(home.name)) this.#libraryNames.set(exports as object, home.name);
    else if (!NOT_COMPARED.test(file)) {
      this.#exports.add(home.name, exports, home.name === "typescript" ? 0 : 2);
    }
  }
}
