// Native addons read without node:fs. The resolvers among them, unrs-resolver and oxc-resolver, are
// asked again at each check. Any other is an untracked input, unless its package is declared.
import { basename } from "node:path";
import { bypassingHooks, isBypassingHooks } from "../../hooks/file-system";
import { wrap } from "../../hooks/wrap";
import { type NativeResolver, type ResolverClass, toValue } from "../resolutions";
import { packageOf } from "../packages";
import { BY_LOADER, type Sink } from "./reading";

type Addon = { ResolverFactory?: ResolverClass } & Record<string, unknown>;

/** Each takes a path and a specifier. */
const SYNC_METHOD = /^(sync|resolve\w*Sync)$/;

export class AddonRecorder {
  /** Each resolver's addon and options, as JSON. */
  readonly #descriptions = new WeakMap<object, string>();
  #cleared = new WeakSet<object>();

  constructor(private readonly sink: Sink) {
    wrap(process, "dlopen", (call, args) => {
      const [module, file] = args as [{ exports: Addon }, string];
      bypassingHooks(() => sink.depend({ kind: "content", path: file }, BY_LOADER));
      const result = call(...args);
      if (!this.#adopt(module.exports, file) && !sink.isInTable(file)) {
        const name = packageOf(file)?.name ?? basename(file);
        sink.tell({ event: "impurity", impurity: { kind: "untracked", name } });
      }
      return result;
    });
  }

  /** A resolver's cache knows more than its answers tell, so no request may use an earlier one's. */
  beginRequest(): void {
    this.#cleared = new WeakSet();
  }

  #adopt(addon: Addon, file: string): boolean {
    const Factory = addon?.ResolverFactory;
    const prototype = Factory?.prototype as NativeResolver | undefined;
    if (!Factory || !prototype?.clearCache || !prototype.sync) return false;
    const describe = (resolver: unknown, options: unknown): object => {
      this.#descriptions.set(resolver as object, JSON.stringify([file, options]));
      return resolver as object;
    };

    const { sync } = prototype;
    for (const method of Object.getOwnPropertyNames(prototype)) {
      if (SYNC_METHOD.test(method)) {
        wrap(prototype, method, (call, args, self) =>
          this.#resolve(self as NativeResolver, method, args, call),
        );
      } else if (/async$/i.test(method)) {
        const twin = method.replace("async", "sync").replace("Async", "Sync");
        wrap(
          prototype,
          method,
          (call, args, self) => (
            Reflect.apply(prototype[twin] as () => unknown, self, args),
            call(...args)
          ),
        );
      }
    }
    wrap(prototype, "cloneWithOptions", (call, [options]) => describe(call(options), options));
    wrap(Factory, "default", (call) => describe(call(), undefined));
    addon.ResolverFactory = new Proxy(Factory, {
      construct: (target, [options]) => describe(new target(options), options),
    });
    // The short form makes a resolver of its own, with no options.
    wrap(addon, "sync", (call, args) =>
      this.#resolve(describe(new Factory(), undefined) as NativeResolver, "sync", args, call),
    );
    return prototype.sync !== sync;
  }

  #resolve(
    resolver: NativeResolver,
    method: string,
    args: unknown[],
    call: (...args: unknown[]) => unknown,
  ): unknown {
    if (isBypassingHooks()) return call(...args);
    if (!this.#cleared.has(resolver)) resolver.clearCache();
    this.#cleared.add(resolver);
    const [path, specifier] = args as [string, string];
    const resolution = { resolver: this.#descriptions.get(resolver) ?? "", method, specifier };
    const result = call(...args);
    bypassingHooks(() =>
      this.sink.depend({ kind: "resolution", path, resolution, value: toValue(result) }),
    );
    return result;
  }
}
