// Makes input sets of what a worker has read. A plugin's cache can hide a read, so an answer
// depends on all reads so far, except those that an adapter can tie to certain files.
import type { ImportAdapter } from "../freshness/readers";
import { closures } from "../freshness/closures";
import type { Input } from "../freshness/inputs";
import type { Freshness } from "../freshness/freshness";
import type { Entry } from "../freshness/input-table";
import { isOwnCache } from "../freshness/recorders/files";
import type { Environment } from "../protocol/public";
import { type Condition, type InputSet, inputSetOf, treeOf, variablesCondition } from "./input-set";

/** Entries are grouped by their place in the table, so a change leaves other groups as they were. */
const GROUP_SIZE = 32;

const groups = new WeakMap<Input, InputSet[]>();

function groupOf(inputs: Input[]): InputSet {
  const [first] = inputs as [Input];
  const known = groups.get(first) ?? [];
  const isEqual = (inputSet: InputSet): boolean =>
    inputSet.inputs.length === inputs.length &&
    inputs.every((input, index) => input === inputSet.inputs[index]);
  const group = known.find(isEqual) ?? inputSetOf(inputs);
  groups.set(first, [group, ...known.filter((each) => each !== group)].slice(0, 4));
  return group;
}

function inputSetOfEntries(entries: Entry[]): InputSet {
  const grouped: Input[][] = [];
  for (const { index, input } of entries)
    (grouped[Math.floor(index / GROUP_SIZE)] ??= []).push(input);
  return treeOf(Object.values(grouped).map(groupOf));
}

function isCommon({ diskReader, lintReader, owners, input }: Entry): boolean {
  return (
    (diskReader ?? lintReader) !== undefined ||
    [...owners].some((each) => !each.knowsDependentsOf(input))
  );
}

/** It copies the inputs as they are now, so each batch of answers needs a new builder. */
export class InputSetBuilder {
  readonly #entries: Entry[];
  readonly #importsOf: ((file: string) => InputSet)[];
  readonly #variables: InputSet;
  readonly #prints: Condition[];
  readonly #ofFiles = new Map<string, InputSet>();
  #common?: InputSet;
  #types?: InputSet;

  constructor(
    private readonly freshness: Freshness,
    env: Environment,
    printed: Set<string>,
  ) {
    this.#entries = freshness.inputs.entries.filter(({ input }) => !isOwnCache(input.path));
    this.#variables = inputSetOf([variablesCondition(freshness.variables, env)]);
    this.#prints = [...printed].map((value) => ({ kind: "printed", value }));
    this.#importsOf = freshness.adapters.withImports.map((adapter) => this.#following(adapter));
  }

  /** A whole run depends on its files, on all that the worker has read, and on the answers it reused. */
  forRun(files: InputSet, reused: InputSet): InputSet {
    return inputSetOf([], [this.#variables, files, inputSetOfEntries(this.#entries), reused]);
  }

  /** All that TypeScript's programs are made of. */
  get types(): InputSet {
    const { withTypes } = this.freshness.adapters;
    const isOfTypes = ({ owners }: Entry): boolean =>
      withTypes !== undefined && owners.has(withTypes);
    return (this.#types ??= inputSetOfEntries(this.#entries.filter(isOfTypes)));
  }

  /** All that the answer for a file depends on, except types. */
  forFile(file: string): InputSet {
    this.#common ??= inputSetOfEntries(this.#entries.filter(isCommon));
    const imports = this.#importsOf.map((importsOf) => importsOf(file));
    // Without an import plugin, all files have the same.
    const key = imports.map(({ id }) => id).join();
    const inputSet =
      this.#ofFiles.get(key) ??
      inputSetOf(this.#prints, [this.#variables, this.#common, ...imports]);
    this.#ofFiles.set(key, inputSet);
    return inputSet;
  }

  #following(adapter: ImportAdapter): (file: string) => InputSet {
    const read = this.#entries.filter(
      ({ owners, input }) => owners.has(adapter) && adapter.knowsDependentsOf(input),
    );
    const contents = new Map(read.map(({ input }) => [input.path, input]));
    return closures<string, InputSet>(
      (file) => adapter.imports.targetsOf(file),
      (files, reached) => {
        const inputs = files.sort().flatMap((file) => contents.get(file) ?? []);
        return inputSetOf(inputs, reached);
      },
    );
  }
}
