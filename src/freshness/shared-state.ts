// What one setup shares with the next in the same worker: the process, and the packages that stay
// loaded. A setup that has changed any of it cannot be reloaded, since the next would meet that.
import Module, { syncBuiltinESMExports } from "node:module";
import v8 from "node:v8";
import { runInNewContext } from "node:vm";
import { loadedModules, noteRequest, unloadModules } from "../hooks/module-cache";
import { aroundLoad } from "../hooks/modules";
import { beforeCall, wrap } from "../hooks/wrap";
import { type Package, packageOf } from "./packages";
import { REMOVED_GLOBALS, STACK_TRACES, Snapshot, snapshotOfProcess } from "./snapshot";

/**
 * The modules that Node had loaded before the worker's code, such as those of `--require`. No module
 * of the preload may ask this: Node 20's loader would take its `readFileSync` before that is wrapped.
 */
export const PRELOADED: ReadonlySet<string> = new Set(loadedModules().keys());

/** These are slow to load, and keep nothing of a setup. */
const TOOLS = ["eslint", "typescript"];
/** This holds TypeScript's programs, and stays only while its adapter can update them. */
const TYPED_PARSER = "@typescript-eslint/typescript-estree";
/** These change the process as they load, in the same way for any setup, and so stay as well. */
const POLYFILLS = ["graceful-fs", "tslib", "reflect-metadata"];
/** Of the packages that stay, these take part in lints. The others are their libraries. */
const PATCHABLE = /eslint|espree|typescript/;
/** JSON is large, and ESLint 9 rewrites its own schema as it first uses it. */
const NOT_COMPARED = /\.json$|\/flat-config-schema\.js$/;
/** ESLint keeps the rules of `--rulesdir` here, out of reach. */
const KEEPS_WHAT_IT_LOADS = /\/lib\/(cli-engine\/)?load-rules\.js$/;

/** Memory may grow this much. It does so when a package that stays loaded holds on to old setups. */
const MOST_GROWTH = { factor: 1.5, bytes: 100 * 1024 * 1024 };

function listenersOfProcess(): string {
  const names = process.eventNames().filter((name) => typeof name === "string");
  return String(names.sort().map((name) => `${name} ${process.listenerCount(name)}`));
}

export class SharedState {
  readonly #kept = new Set<Package | undefined>();
  readonly #exports = new Snapshot();
  /** The libraries that stay loaded and that a setup has imported, such as `globals`. */
  readonly #libraries = new Snapshot();
  readonly #libraryNames = new WeakMap<object, string>();
  #process?: Snapshot;
  #listeners = "";
  #leftover?: string;
  #heapLimit?: number;

  constructor() {
    aroundLoad((load, module, file) => this.#load(load, module, file));
    wrap(Module, "_load", (call, args) => {
      if (args[1]) noteRequest(args[0] as string, args[1] as Module);
      const exports = call(...args) as object;
      const name = this.#libraryNames.get(exports);
      const parent = name && packageOf((args[1] as Module | undefined)?.filename ?? "");
      if (name && !this.#kept.has(parent || undefined)) this.#libraries.add(name, exports, 1);
      return exports;
    });
    beforeCall(globalThis, "setInterval", () => this.note("a call of setInterval"));
    beforeCall(Module, "register", () => this.note("a call of register"));
    beforeCall(Module, "registerHooks", () => this.note("a call of registerHooks"));
    syncBuiltinESMExports();
  }

  /** This must run after keg's own hooks are in place, and before any of the project's code. */
  begin(): void {
    [this.#process, this.#listeners] = [snapshotOfProcess(), listenersOfProcess()];
  }

  note(leftover: string): void {
    this.#leftover ??= leftover;
  }

  /** Names a change to the code of a package that stays loaded, such as ESLint. */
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

  unloadSetup(updatedByAdapter: string | undefined): void {
    Object.assign(Error, STACK_TRACES);
    for (const name of REMOVED_GLOBALS) Reflect.deleteProperty(globalThis, name);
    unloadModules((file) => {
      const home = packageOf(file);
      const isUpdated = home?.name !== TYPED_PARSER || updatedByAdapter === TYPED_PARSER;
      return PRELOADED.has(file) || file.endsWith(".node") || (this.#kept.has(home) && isUpdated);
    });
  }

  #load(load: () => void, module: Module, file: string): void {
    const isRule = KEEPS_WHAT_IT_LOADS.test(module.parent?.filename ?? "");
    const home = packageOf(file);
    if (isRule && !this.#kept.has(home)) this.note("the rules of --rulesdir");
    if (!home) return load();
    const isNew = !this.#kept.has(home);
    const isRoot = isNew && [...TOOLS, TYPED_PARSER, ...POLYFILLS].includes(home.name);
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
