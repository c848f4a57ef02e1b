// A shelf's file: a line with the hash of its name and of the rest, then one JSON value.
import { digest } from "../digest";
import type { Basis } from "./input-set";

export interface Answer {
  /** The question, such as one file under one config. */
  key: string;
  /** The hash of the text, or of the command line. */
  input: string;
  /** Tells apart the lints of one text under different flags. */
  variant?: string;
  /** The file that it is about, with which it is forgotten. */
  file?: string;
  /** What it holds of any source is encrypted. */
  value: string;
  basis: Basis;
  /** For a lint with types. Either of the two is enough. */
  types?: { basis?: Basis; signature?: string };
  time: number;
}

type Stored<T extends { basis?: Basis }> = Omit<T, "basis"> & { basis?: string };

interface Content {
  /** Each after its parts. */
  bases: [id: string, facts: Basis["facts"], parts: string[]][];
  answers: (Stored<Omit<Answer, "types">> & { types?: Stored<NonNullable<Answer["types"]>> })[];
}

/** `name` tells the build, and with that the format. */
export function serialize(name: string, answers: Answer[]): string {
  const bases: Content["bases"] = [];
  const written = new Set<string>();
  function idOf({ id, facts, parts }: Basis): string {
    if (written.size < written.add(id).size) bases.push([id, facts, parts.map(idOf)]);
    return id;
  }
  const stored = answers.map(({ basis, types, ...answer }) => ({
    ...answer,
    basis: idOf(basis),
    types: types && { ...types, basis: types.basis && idOf(types.basis) },
  }));
  const content = JSON.stringify({ bases, answers: stored } satisfies Content);
  return `${digest(name + content)}\n${content}`;
}

/** A file that is damaged, or was written for another shelf, has no answers. */
export function deserialize(name: string, text: string): Answer[] {
  const content = text.slice(text.indexOf("\n") + 1);
  if (!text.startsWith(`${digest(name + content)}\n`)) return [];
  const { bases, answers } = JSON.parse(content) as Content;
  const byId = new Map<string | undefined, Basis>();
  const basisWith = (id: string | undefined): Basis => byId.get(id) as Basis;
  for (const [id, facts, parts] of bases) byId.set(id, { id, facts, parts: parts.map(basisWith) });
  return answers.map(({ basis, types, ...answer }) => ({
    ...answer,
    basis: basisWith(basis),
    types: types && { ...types, basis: byId.get(types.basis) },
  }));
}
