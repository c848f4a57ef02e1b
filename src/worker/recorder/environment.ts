/** The first frame outside Node and this file: whoever is listing the variables. */
function callerIsProjectCode(): boolean {
  const frames = new Error().stack?.split("\n").slice(1) ?? [];
  const frame = frames.find((line) => line.includes("/") && !line.includes(__filename));
  return frame !== undefined && !/\/node_modules\/|node:internal/.test(frame);
}

/** Reports each variable that is read, once. `*` means that all of them may matter. */
export function recordEnvironment(onRead: (name: string) => void): void {
  const seen = new Set<string>();
  function note(name: string | symbol): void {
    if (typeof name !== "string" || seen.has(name)) return;
    seen.add(name);
    onRead(name);
  }
  process.env = new Proxy(process.env, {
    get: (env, name) => (note(name), Reflect.get(env, name) as unknown),
    has: (env, name) => (note(name), Reflect.has(env, name)),
    set: (env, name, value) => Reflect.set(env, name, value),
    ownKeys(env) {
      // Packages such as `debug` list the names on every start, and then read those they need.
      if (callerIsProjectCode()) note("*");
      return Reflect.ownKeys(env);
    },
  });
}
