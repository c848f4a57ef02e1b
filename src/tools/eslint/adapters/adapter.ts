// An adapter owns what its packages read, and brings their caches up to date when that changes. It
// only saves time: without it, the same change reloads the setup.
import type Module from "node:module";
import { requireFrom } from "../../../hooks/modules";
import type { Call } from "../../../hooks/wrap";
import type { Change, InputKey } from "../../../freshness/inputs";
import { type CacheOwner, currentScope, within } from "../../../freshness/readers";
import { ImportGraph } from "./import-graph";

export type { Call };

export interface SupportedPackage {
  name: string;
  majors: number[];
  /** Its entry points, relative to the package. */
  files: string[];
  /** Set if it cannot be adapted while other modules are still loading. */
  waitsForConfig?: boolean;
  /** Throws if an export that it needs is missing. `module` is absent for an ES module. */
  adapt(exports: Record<string, unknown>, root: string, module?: Module): void;
}

/** A module of a package, which must have these functions. */
export function moduleWith<Name extends string>(
  root: string,
  file: string,
  ...names: Name[]
): Record<Name, Call> {
  const exports = requireFrom<Record<Name, Call>>(root, file);
  if (names.every((name) => typeof exports[name] === "function")) return exports;
  throw new Error(`${file} lacks one of ${names.join(", ")}`);
}

/** Manifests and configs have caches in many places, and are seldom edited. */
export function isSource(path: string): boolean {
  return !/\/node_modules\/|\/\.\w*(rc|ignore)$|\.(jsonc?|ya?ml)$/.test(path);
}

export function cached<Key, Value>(cache: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as Value;
}

export function ownedBy<T>(owners: CacheOwner[], action: () => T): T {
  return within({ ...currentScope(), owners }, action);
}

export abstract class Adapter implements CacheOwner {
  abstract readonly packages: SupportedPackage[];
  readonly imports = new ImportGraph();
  /** Loaded packages that it does not fit. With any, its reads count as those of unknown code. */
  readonly unsupported: { name: string; version: string }[] = [];

  get name(): string {
    return this.packages[0]?.name ?? "";
  }

  get fits(): boolean {
    return this.unsupported.length === 0;
  }

  get survivesReload(): boolean {
    return false;
  }

  knowsDependentsOf({ kind, path }: InputKey): boolean {
    return this.fits && kind === "content" && isSource(path) && this.imports.covers(path);
  }

  forget(changes: Change[]): Change | undefined {
    return changes.find((change) => !this.fits || !this.update(change));
  }

  /** Gives false for a change that its packages' caches cannot be made to follow. */
  protected abstract update(change: Change): boolean;

  protected own<T>(action: () => T): T {
    return ownedBy([this], action);
  }
}
