// A native resolver reads without node:fs, so the only way to check its answer is to ask it again.
import { createRequire } from "node:module";

export interface Resolution {
  /** The addon's file and the resolver's options, as JSON. */
  resolver: string;
  method: string;
  specifier: string;
}

export type NativeResolver = { clearCache(): void } & Record<string, unknown>;
export type ResolverClass = new (options?: unknown) => NativeResolver;

const resolvers = new Map<string, NativeResolver>();

/** This must run before each round of checks. Within a round, the resolvers may use their caches. */
export function forgetResolutions(): void {
  for (const resolver of resolvers.values()) resolver.clearCache();
}

export function resolveAnew(from: string, resolution: Resolution | undefined): string {
  if (!resolution) return "";
  try {
    let resolver = resolvers.get(resolution.resolver);
    if (!resolver) {
      const [addon, options] = JSON.parse(resolution.resolver) as [string, unknown];
      const { ResolverFactory } = createRequire(addon)(addon) as { ResolverFactory: ResolverClass };
      resolvers.set(resolution.resolver, (resolver = new ResolverFactory(options ?? undefined)));
    }
    const method = resolver[resolution.method] as (from: string, specifier: string) => unknown;
    return JSON.stringify(method.call(resolver, from, resolution.specifier));
  } catch {
    return "failed";
  }
}
