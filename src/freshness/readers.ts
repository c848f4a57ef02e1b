// Who is reading, at this moment. All that no adapter has claimed is read by unknown code.
import type { Adapted } from "./adapters/adapted";

export interface Scope {
  /** Within the lint of one text. All else is setup: configs, modules, and other threads. */
  isLinting: boolean;
  /** Those that can make the code which is running forget what it reads. */
  claimants: Adapted[];
  /** The plugin whose rule is running, if it has an adapter. */
  host?: Adapted;
}

export const SETUP: Scope = { isLinting: false, claimants: [] };
export const LINTING: Scope = { isLinting: true, claimants: [] };

let current = SETUP;

export function currentScope(): Scope {
  return current;
}

/** The setup sees the disk, for a config that is being edited must not take effect until saved. */
export function seesUnsavedText(): boolean {
  return current.isLinting || current.claimants.length > 0;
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
