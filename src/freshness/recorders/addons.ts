// Native addons read without node:fs. The resolvers among them, unrs-resolver and oxc-resolver, are
// asked again at each check. Any other is an untracked input, unless its package is declared.
import { basename } from "node:path";
import { bypassingHooks, isBypassingHooks } from "../../hooks/file-system";
import { type Call, wrap } from "../../hooks/wrap";
import type { NativeResolver, ResolverClass } from "../resolutions";
import { packageOf } from "../packages";
import { BY_LOADER, type Sink, untrack } from "./reading";

type Addon = { ResolverFactory?: ResolverClass } & Record<string, unknown>;

/** Each takes a path and a specifier. */
const SYNC_METHOD = /^(sync|resolve\w*Sync)$/;

/** Each resolver's addon and options, as JSON. */
const descriptions = new WeakMap<object, string>();
let cleared = new WeakSet<object>();

/** A resolver caches reads that keg cannot see, so each request must start with an empty cache. */
export function expireResolverCaches(): void {
  cleared = new WeakSet();
}

/** Gives false if the addon is not a resolver. */
function recordResolver(sink: Sink, addon: Addon, file: string): boolean {
  const Factory = addon?.ResolverFactory;
  const prototype = Factory?.prototype as NativeResolver | undefined;
  if (!Factory || !prototype?.clearCache || !prototype.sync) return false;

  function describe(resolver: unknown, options?: unknown): object {
    descriptions.set(resolver as object, JSON.stringify([file, options]));
    return resolver as object;
  }
  function resolve(resolver: NativeResolver, method: string, args: unknown[], call: Call): unknown {
    if (isBypassingHooks()) return call(...args);
    if (!cleared.has(resolver)) resolver.clearCache();
    cleared.add(resolver);
    const [path, specifier] = args as [string, string];
    const resolution = { resolver: descriptions.get(resolver) ?? "", method, specifier };
    const result = call(...args);
    const value = JSON.stringify(result);
    bypassingHooks(() => sink.depend({ kind: "resolution", path, resolution, value }));
    return result;
  }

  const { sync } = prototype;
  for (const method of Object.getOwnPropertyNames(prototype)) {
    if (SYNC_METHOD.test(method)) {
      wrap(prototype, method, (call, args, self) =>
        resolve(self as NativeResolver, method, args, call),
      );
    } else if (/async$/i.test(method)) {
      const syncMethod = method.replace("async", "sync").replace("Async", "Sync");
      wrap(prototype, method, (call, args, self) => {
        Reflect.apply(prototype[syncMethod] as Call, self, args);
        return call(...args);
      });
    }
  }
  wrap(prototype, "cloneWithOptions", (call, [options]) => describe(call(options), options));
  wrap(Factory, "default", (call) => describe(call()));
  addon.ResolverFactory = new Proxy(Factory, {
    construct: (target, [options]) => describe(new target(options), options),
  });
  // The short form makes a resolver of its own, with no options.
  wrap(addon, "sync", (call, args) =>
    resolve(describe(new Factory()) as NativeResolver, "sync", args, call),
  );
  return prototype.sync !== sync;
}

export function recordAddons(sink: Sink): void {
  wrap(process, "dlopen", (call, args) => {
    const [module, file] = args as [{ exports: Addon }, string];
    bypassingHooks(() => sink.depend({ kind: "content", path: file }, BY_LOADER));
    const result = call(...args);
    const isFollowed = recordResolver(sink, module.exports, file) || sink.isInTable(file);
    if (!isFollowed) untrack(sink, packageOf(file)?.name ?? basename(file));
    return result;
  });
}
