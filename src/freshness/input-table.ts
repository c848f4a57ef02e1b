// A worker's inputs, each with its readers.
import { type Input, type InputKey, observe } from "./inputs";
import type { CacheOwner } from "./readers";

export interface Entry {
  index: number;
  /** This is the value on disk, never that of an unsaved text. */
  input: Input;
  /** Whether what has read it outlasts a reload, as the caches of Node's loader do. */
  outlastsReload?: boolean;
  /** The name of unknown code that has read the disk itself. */
  diskReader?: string;
  /** The name of unknown code that has read during a lint, and so has seen unsaved text. */
  lintReader?: string;
  readonly owners: Set<CacheOwner>;
  /** The value that `lintReader` and the owners have seen. */
  seen?: string;
}

function isSame({ kind, resolution: a }: InputKey, other: InputKey): boolean {
  const b = other.resolution;
  return (
    kind === other.kind &&
    a?.specifier === b?.specifier &&
    a?.method === b?.method &&
    a?.resolver === b?.resolver
  );
}

export class InputTable {
  readonly entries: Entry[] = [];
  readonly #byPath = new Map<string, Entry[]>();

  /** `onInput` is called for each entry that is new, or whose input was read again. */
  constructor(private readonly onInput: (entry: Entry) => void) {}

  at(path: string): Entry[] {
    return this.#byPath.get(path) ?? [];
  }

  /** The first observation is kept, since it is the one that a reader may have cached. */
  entryFor(key: InputKey | Input): Entry {
    const entry = this.at(key.path).find(({ input }) => isSame(input, key));
    if (entry) return entry;
    const input = "value" in key ? key : observe(key);
    return this.#add({ index: 0, input, owners: new Set() });
  }

  retain(isKept: (entry: Entry) => boolean): void {
    const kept = this.entries.splice(0).filter(isKept);
    this.#byPath.clear();
    for (const entry of kept) this.#add(entry);
  }

  #add(entry: Entry): Entry {
    entry.index = this.entries.push(entry) - 1;
    this.#byPath.set(entry.input.path, [...this.at(entry.input.path), entry]);
    this.onInput(entry);
    return entry;
  }

  /** Brings these entries up to date, and gives those whose value had changed. */
  renew(entries: Entry[]): Entry[] {
    return entries.filter((entry) => {
      const before = entry.input;
      entry.input = observe(before);
      this.onInput(entry);
      return entry.input.value !== before.value;
    });
  }
}
