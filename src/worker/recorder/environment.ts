/** The first frame outside Node and this file: whoever is listing the variables. */
function callerIsProjectCode(): boolean {
  const frames = new Error().stack?.split("\n").slice(1) ?? [];
  const frame = frames.find((line) => line.includes("/") && !line.includes(__filename));
  return frame !== undefined && !/\/node_modules\/|node:internal/.test(frame);
}

/** A listing of the names, which may be the start of a copy such as `{ ...process.env }`. */
interface Listing {
  uninspected: Set<string | symbol>;
  unread: Set<string | symbol>;
  read: (string | symbol)[];
}

let listing: Listing | undefined;

/** A copy that was made for a thread counts for nothing: the thread reports what it reads of it. */
export function excuseCopy(copy: object): void {
  if (listing?.unread.size === 0 && listing.read.every((name) => name in copy)) listing = undefined;
}

/** Reports each variable that is read, once. `*` means that all of them may matter. */
export function recordEnvironment(onRead: (name: string) => void): void {
  const seen = new Set<string>();
  function note(name: string | symbol): void {
    if (typeof name !== "string" || seen.has(name)) return;
    seen.add(name);
    onRead(name);
  }

  function endListing(): void {
    // Whoever has a copy can ask it for a variable that this caller lacks and the next one has.
    if (listing?.unread.size === 0) note("*");
    else listing?.read.forEach(note);
    listing = undefined;
  }

  process.env = new Proxy(process.env, {
    get(env, name) {
      if (listing?.unread.delete(name)) listing.read.push(name);
      else note(name);
      return Reflect.get(env, name) as unknown;
    },
    has: (env, name) => (note(name), Reflect.has(env, name)),
    set: (env, name, value) => Reflect.set(env, name, value),
    getOwnPropertyDescriptor(env, name) {
      if (!listing?.uninspected.delete(name)) note(name);
      return Reflect.getOwnPropertyDescriptor(env, name);
    },
    ownKeys(env) {
      // Packages such as `debug` list the names on every start, and then read those they need.
      if (callerIsProjectCode()) note("*");
      endListing();
      const names = Reflect.ownKeys(env);
      listing = { uninspected: new Set(names), unread: new Set(names), read: [] };
      queueMicrotask(endListing);
      return names;
    },
  });
}
