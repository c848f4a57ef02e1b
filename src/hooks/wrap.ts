export type Call = (...args: unknown[]) => unknown;

const originals = new WeakMap<object, unknown>();

/** A function without keg's own wrappers. Any other value is given back. */
export function unwrap(value: unknown): unknown {
  return typeof value === "function" && originals.has(value) ? unwrap(originals.get(value)) : value;
}

/** Puts `wrapper` in the place of a function, if there is one. `call` is the original. */
export function wrap(
  owner: object,
  name: string,
  wrapper: (call: Call, args: unknown[], self: unknown) => unknown,
): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== "function") return;
  function wrapped(this: unknown, ...args: unknown[]): unknown {
    return wrapper((...rest) => Reflect.apply(original as Call, this, rest), args, this);
  }
  // Keeps its name, and what util.promisify looks for.
  Object.defineProperties(wrapped, Object.getOwnPropertyDescriptors(original));
  originals.set(wrapped, original);
  Reflect.set(owner, name, wrapped);
}

/** Calls `listener` before each call of a function, if there is one. What it throws stops the call. */
export function beforeCall(
  owner: object,
  name: string,
  listener: (...args: unknown[]) => void,
): void {
  wrap(owner, name, (call, args) => {
    listener(...args);
    return call(...args);
  });
}
