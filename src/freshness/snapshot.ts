// Tells whether code has patched an object, such as a global or the exports of a package.
import Module from "node:module";
import { unwrap } from "../hooks/wrap";

const BUILTINS = ["fs", "fs/promises", "module", "path", "child_process", "os", "util", "vm"];
/** zod and Angular's compiler set these globals up as they load. They are removed, so they do so again. */
export const REMOVED_GLOBALS = ["__zod_globalConfig", "__zod_globalRegistry", "ng"];
/** Babel and others change these. They only shape stack traces, and are put back. */
export const STACK_TRACES = {
  prepareStackTrace: Reflect.get(Error, "prepareStackTrace") as unknown,
  stackTraceLimit: Error.stackTraceLimit,
};

/** The properties of some objects at one time, to tell whether any has been replaced since. */
export class Snapshot {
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
  if (object === globalThis) return REMOVED_GLOBALS.includes(String(key));
  return object === process
    ? key === "exit" || key === "_eventsCount"
    : object === Error && key in STACK_TRACES;
}

/** Calling a getter could load more, and a lazy one replaces itself with its value. */
const GETTER = Symbol("getter");
/** On Node 24 these are lazy without being getters, and a look at them would load `fetch` in 80 ms. */
const LAZY_GLOBALS =
  /Stream|QueuingStrategy$|^(FormData|Headers|Request|Response|WebSocket|EventSource|(Message|Close|Error)Event)$/;

function valuesOf(object: object): Map<PropertyKey, unknown> {
  const values = new Map<PropertyKey, unknown>();
  for (const key of Reflect.ownKeys(object)) {
    const isLazy = object === globalThis && LAZY_GLOBALS.test(String(key));
    const descriptor = isLazy ? undefined : Reflect.getOwnPropertyDescriptor(object, key);
    values.set(key, isLazy || descriptor?.get ? GETTER : unwrap(descriptor?.value));
  }
  return values;
}

export function snapshotOfProcess(): Snapshot {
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
