// An adapter lets a worker outlive a change to what one package has read. It only saves time:
// without it, the same change is met by a new worker.
import type Module from "node:module";
import type { Change, Question } from "../facts";
import type { TypeWitnesses } from "./typescript-witness";

/** An addition to some modules of a package, made as they load. */
export interface Patch {
  package: string;
  /** At any other version the whole adapter steps aside. */
  versions: RegExp;
  /** Relative to the package. */
  files: string[];
  /** Runs at the end of the module, in its scope, with the `Adapted` as `keg`. */
  code?: string;
  /** Runs once a CommonJS module has loaded. */
  loaded?: (module: Module) => void;
}

export interface Adapter {
  patches: Patch[];
  /** The names of plugins whose rules keep nothing but what this adapter makes them forget. */
  vouchesFor?: RegExp;
  /** Whether the package can be made to forget a change to something that it has read. */
  canForget(change: Change): boolean;
  /** In addition to what the patches ask for by `keg.onForget`. */
  forget?(changes: Change[]): void;
  /** For the patches' code, as `keg.adapter.helpers`. */
  helpers?: object;
  /** Stands, in stored answers, for what the package has read. */
  witnesses?: TypeWitnesses;
  beginRequest?(): void;
  beginLint?(file: string): void;
  /** Whether its parser is right when it says that a file is in none of its projects. */
  trustsProjectErrors?(): boolean;
}

/** Manifests and configs have caches in many places, and are seldom edited. */
export function isSourceChange({ kind, path }: Question): boolean {
  return (
    kind === "resolution" || !/\/node_modules\/|\/\.\w*(rc|ignore)$|\.(jsonc?|ya?ml)$/.test(path)
  );
}
