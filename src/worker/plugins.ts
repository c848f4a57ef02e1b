// For a tool in which any plugin may take part in any answer, so that all undeclared code counts.
import type { Freshness } from "../freshness/freshness";
import { entryFor } from "../freshness/stateless";
import type { Impurity } from "../protocol/worker";

export function undeclaredPlugins({ stateless }: Freshness): Impurity[] {
  return stateless.undeclaredModules.map((file) => ({ kind: "undeclared", name: entryFor(file) }));
}

/** Gives `otherwise` where the result would need a new process, which the daemon then starts. */
export async function ifAllowed<T>(
  freshness: Freshness,
  work: () => Promise<T>,
  otherwise: T,
): Promise<T> {
  const allow = (): boolean =>
    undeclaredPlugins(freshness).every((each) => freshness.allow(each, true));
  // The tool loads its plugins as it goes, so there may be more afterwards.
  return allow() ? work().finally(allow) : otherwise;
}
