// Tells who is reading at this moment. A read that no adapter owns is one of unknown code.
import type { Change, InputKey } from "./inputs";

/** An adapter that answers for the caches of a package, and can drop a changed input from them. */
export interface CacheOwner {
  readonly name: string;
  /** Whether its package stays loaded, with all that it has read, when the setup is reloaded. */
  readonly survivesReload: boolean;
  /** Whether it knows which stored answers depend on an input. Otherwise all of them do. */
  knowsDependentsOf(input: InputKey): boolean;
  /** Gives a change that could not be forgotten, if there is one. */
  forget(changes: Change[]): Change | undefined;
}

/** The adapter of a package that knows which files each file imports. */
export type ImportAdapter = CacheOwner & { imports: { targetsOf(file: string): Iterable<string> } };

/** A tool's adapters. Each makes a package forget one changed input, which saves a reload. */
export interface Adapters {
  /** The adapter that keeps TypeScript's programs. Its package stays loaded through a reload. */
  readonly withTypes?: CacheOwner;
  readonly withImports: ImportAdapter[];
  beginRequest?(): void;
  reload?(): void;
}

export interface Scope {
  /** This is true during the lint of one text. Configs, modules and other threads are setup. */
  isLinting: boolean;
  /** The adapters that can make the running code forget what it reads. */
  owners: CacheOwner[];
}

export const SETUP: Scope = { isLinting: false, owners: [] };
export const LINTING: Scope = { isLinting: true, owners: [] };

let current = SETUP;

export function currentScope(): Scope {
  return current;
}

/** The setup sees the disk, for a config that is being edited must not take effect until saved. */
export function seesUnsavedText(): boolean {
  return current.isLinting || current.owners.length > 0;
}

export function within<T>(scope: Scope, action: () => T): T {
  const outer = current;
  current = scope;
  try {
    return action();
  } finally {
    current = outer;
  }
}
