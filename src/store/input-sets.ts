// Makes bases of what a worker has read. A cache hides a read, so an answer rests on all that has
// been read until then, but for what an adapter can tie to the files that it matters to.
import type { ImportAdapter } from "../freshness/adapters";
import { closures } from "../freshness/closures";
import type { Fact } from "../freshness/inputs";
import type { Freshness } from "../freshness/freshness";
import type { Entry } from "../freshness/input-table";
import { type Basis, basisOf, treeOf } from "./input-set";

/** Entries are grouped by their place in the ledger, so a change leaves other groups as they were. */
const GROUP_SIZE = 32;

const groups = new WeakMap<Fact, Basis[]>();

function groupOf(facts: Fact[]): Basis {
  const [first] = facts as [Fact];
  const known = groups.get(first) ?? [];
  const isEqual = (basis: Basis): boolean =>
    basis.facts.length === facts.length &&
    facts.every((fact, index) => fact === basis.facts[index]);
  const group = known.find(isEqual) ?? basisOf(facts);
  groups.set(first, [group, ...known.filter((each) => each !== group)].slice(0, 4));
  return group;
}

function basisOfEntries(entries: Entry[]): Basis {
  const grouped: Fact[][] = [];
  for (const { index, fact } of entries)
    (grouped[Math.floor(index / GROUP_SIZE)] ??= []).push(fact);
  return treeOf(Object.values(grouped).map(groupOf));
}

function isCommon({ diskReader, lintReader, claimants, fact }: Entry): boolean {
  return (
    (diskReader ?? lintReader) !== undefined || [...claimants].some((each) => !each.narrows(fact))
  );
}

/** As of one moment: it is made anew for each batch of answers. */
export class Grounds {
  readonly #entries: Entry[];
  readonly #importsOf: ((file: string) => Basis)[];
  #common?: Basis;
  #types?: Basis;

  constructor(private readonly freshness: Freshness) {
    this.#entries = freshness.entries;
    this.#importsOf = freshness.adapters.withImports.map((adapted) => this.#following(adapted));
  }

  get everything(): Basis {
    return basisOfEntries(this.#entries);
  }

  /** All that TypeScript's programs are made of. */
  get types(): Basis {
    const { withTypes } = this.freshness.adapters;
    const isOfTypes = ({ claimants }: Entry): boolean =>
      withTypes !== undefined && claimants.has(withTypes);
    return (this.#types ??= basisOfEntries(this.#entries.filter(isOfTypes)));
  }

  /** All that an answer for a file rests on, but for types. */
  of(file: string): Basis[] {
    this.#common ??= basisOfEntries(this.#entries.filter(isCommon));
    return [this.#common, ...this.#importsOf.map((importsOf) => importsOf(file))];
  }

  #following(adapted: ImportAdapter): (file: string) => Basis {
    const read = this.#entries.filter(
      ({ claimants, fact }) => claimants.has(adapted) && adapted.narrows(fact),
    );
    const contents = new Map(read.map(({ fact }) => [fact.path, fact]));
    return closures<string, Basis>(
      (file) => adapted.imports.targetsOf(file),
      (files, reached) =>
        basisOf(
          files.sort().flatMap((file) => contents.get(file) ?? []),
          reached,
        ),
    );
  }
}
