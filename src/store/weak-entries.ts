// An entry of a WeakMap or WeakSet is found only by its key. So it carries nothing to the next file
// if ESLint makes that key anew for each lint, and that is how most plugins cache.
import { types } from "node:util";
import { hiddenValuesOf } from "../hooks/hidden-values";

type WeakCollection = WeakMap<WeakKey, unknown> | WeakSet<WeakKey>;

/** What ESLint makes for one lint, by its properties. */
const SHAPES = Object.values({
  nodeOrToken: ["type", "range", "loc"],
  context: ["id", "options", "report"],
  sourceCode: ["ast", "text", "getText"],
  scopeManager: ["scopes", "globalScope"],
  scope: ["block", "variables", "references"],
  variable: ["identifiers", "references", "defs"],
  reference: ["identifier", "from", "resolved"],
  codePath: ["initialSegment", "finalSegments"],
  segment: ["nextSegments", "prevSegments"],
});

/** Asking a proxy would run its code. */
const isOfOneLint = (key: WeakKey): boolean =>
  typeof key !== "symbol" &&
  !types.isProxy(key) &&
  SHAPES.some((names) => names.every((name) => name in key));

function lastingKeysOf(collection: WeakCollection): WeakKey[] {
  return hiddenValuesOf(collection).keys.filter((key) => !isOfOneLint(key));
}

/** Gives a function that lists the lasting entries, always alike while none has changed. */
export function weakEntriesReader(collection: WeakCollection): () => unknown[] {
  // A table's order changes as it grows.
  const first = lastingKeysOf(collection);
  const valueAt = (key: WeakKey): unknown =>
    types.isWeakMap(collection) ? collection.get(key) : collection.has(key);
  return () => [lastingKeysOf(collection).length, ...first.map(valueAt)];
}
