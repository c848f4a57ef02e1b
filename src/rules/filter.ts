import { isDeepStrictEqual } from "node:util";

/** A function, a path that must be truthy, a `[path, value]` pair, or a partial node. */
export type Filter<Node> =
  | ((node: Node) => unknown)
  | string
  | readonly [path: string, value: unknown]
  | { readonly [key: string]: unknown };

export function toPredicate<Node>(filter: Filter<Node> | undefined): (node: Node) => unknown {
  if (filter === undefined || filter === null) return () => true;
  if (typeof filter === "function") return filter;
  if (typeof filter === "string") return (node) => valueAt(node, filter);
  if (isPlainObject(filter)) return (node) => matches(node, filter);
  if (Array.isArray(filter) && filter.length === 2 && typeof filter[0] === "string") {
    return (node) => matches(valueAt(node, filter[0]), filter[1]);
  }
  throw new TypeError("A filter is a function, a path, a [path, value] pair or a partial object.");
}

/** Reads a path such as `arguments[0].name` or `arguments.0.name`. */
function valueAt(node: unknown, path: string): unknown {
  const keys = path.match(/[^.[\]'"]+/g) ?? [];
  return keys.reduce(property, node);
}

function property(value: unknown, key: string): unknown {
  return (value as Record<string, unknown> | null | undefined)?.[key];
}

function matches(actual: unknown, expected: unknown): boolean {
  if (Array.isArray(expected)) return Array.isArray(actual) && includesAll(actual, expected);
  if (!isPlainObject(expected)) return isDeepStrictEqual(actual, expected);
  if (actual === null || actual === undefined) return false;
  return Object.entries(expected).every(([key, value]) => matches(property(actual, key), value));
}

/** Whether each expected element has a match of its own, in any order. */
function includesAll(actual: unknown[], expected: unknown[]): boolean {
  if (expected.length === 0) return true;
  return actual.some(
    (element, index) =>
      matches(element, expected[0]) && includesAll(actual.toSpliced(index, 1), expected.slice(1)),
  );
}

function isPlainObject(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}
