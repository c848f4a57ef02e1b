// What freshness needs of a tool's adapters. An adapter makes a package forget one changed input,
// so that the setup need not be reloaded.
import type { CacheOwner } from "./readers";

/** A package that knows which files each file imports. */
export type ImportAdapter = CacheOwner & { imports: { targetsOf(file: string): Iterable<string> } };

export interface Adapters {
  /** The adapter that keeps TypeScript's programs. Its package stays loaded through a reload. */
  readonly withTypes?: CacheOwner;
  readonly withImports: ImportAdapter[];
  beginRequest?(): void;
  reload?(): void;
}
