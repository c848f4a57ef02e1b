// A worker's facts, each with its readers.
import { type Fact, type Question, observe } from "./inputs";
import type { Claimant } from "./readers";

export interface Entry {
  index: number;
  /** As the disk has it. */
  fact: Fact;
  /** Whether what has read it outlasts a reload, as the caches of Node's loader do. */
  outlastsReload?: boolean;
  /** The name of unknown code that has read the disk itself. */
  diskReader?: string;
  /** The name of unknown code that has read during a lint, and so has seen unsaved text. */
  lintReader?: string;
  readonly claimants: Set<Claimant>;
  /** The value that `lintReader` and the claimants know. */
  seen?: string;
}

function isSame({ kind, resolution: a }: Question, other: Question): boolean {
  const b = other.resolution;
  return (
    kind === other.kind &&
    a?.specifier === b?.specifier &&
    a?.method === b?.method &&
    a?.resolver === b?.resolver
  );
}

export class Ledger {
  readonly entries: Entry[] = [];
  readonly #byPath = new Map<string, Entry[]>();

  /** `onFact` is told of each entry that is new, or whose fact was renewed. */
  constructor(private readonly onFact: (entry: Entry) => void) {}

  at(path: string): Entry[] {
    return this.#byPath.get(path) ?? [];
  }

  /** The first observation stands: it is the one that may have been cached. */
  entryFor(question: Question | Fact): Entry {
    const entry = this.at(question.path).find(({ fact }) => isSame(fact, question));
    if (entry) return entry;
    const fact = "value" in question ? question : observe(question);
    return this.#add({ index: 0, fact, claimants: new Set() });
  }

  retain(isKept: (entry: Entry) => boolean): void {
    const kept = this.entries.splice(0).filter(isKept);
    this.#byPath.clear();
    for (const entry of kept) this.#add(entry);
  }

  #add(entry: Entry): Entry {
    entry.index = this.entries.push(entry) - 1;
    this.#byPath.set(entry.fact.path, [...this.at(entry.fact.path), entry]);
    this.onFact(entry);
    return entry;
  }

  /** Brings these entries up to date, and gives those whose value had changed. */
  renew(entries: Entry[]): Entry[] {
    return entries.filter((entry) => {
      const before = entry.fact;
      entry.fact = observe(before);
      this.onFact(entry);
      return entry.fact.value !== before.value;
    });
  }
}
