// The format of a cache file: a line with a hash of its name and content, then one JSON value.
import { digest } from "../digest";
import type { InputSet } from "./input-set";

export interface Answer {
  /** What was asked for, such as one file under one config. */
  key: string;
  /** The hash of the text, or of the command line. */
  hash: string;
  /** Tells apart the lints of one text under different flags. */
  variant?: string;
  /** The file that it is about, with which it is forgotten. */
  file?: string;
  /** What it holds of any source is encrypted. */
  value: string;
  inputSet: InputSet;
  /** A lint with types holds if either its input set or its signature is unchanged. */
  types?: { inputSet?: InputSet; signature?: string };
  time: number;
}

/** Each save writes them all, so they are rows without names. A key may end in its `file`. */
type Row = [
  key: string,
  file: number | string | null,
  hash: string,
  variant: string | null,
  value: string,
  inputSet: string,
  time: number,
  types: { inputSet?: string; signature?: string } | null,
];

interface Content {
  /** Each input set comes after its parts. */
  inputSets: [id: string, inputs: InputSet["inputs"], parts: string[]][];
  answers: Row[];
}

/** `name` includes keg's build, so a file in another format is never read. */
export function serialize(name: string, answers: Answer[]): string {
  const inputSets: Content["inputSets"] = [];
  const written = new Set<string>();
  function idOf({ id, inputs, parts }: InputSet): string {
    if (written.size < written.add(id).size) inputSets.push([id, inputs, parts.map(idOf)]);
    return id;
  }
  const stored = answers.map(({ key, file, hash, variant, value, inputSet, time, types }): Row => [
    key,
    file && key.endsWith(file) ? key.length - file.length : (file ?? null),
    hash,
    variant ?? null,
    value,
    idOf(inputSet),
    time,
    types ? { ...types, inputSet: types.inputSet && idOf(types.inputSet) } : null,
  ]);
  const content = JSON.stringify({ inputSets, answers: stored } satisfies Content);
  return `${digest(name + content)}\n${content}`;
}

/** A file that is damaged, or was written for another cache file, has no answers. */
export function deserialize(name: string, text: string): Answer[] {
  const content = text.slice(text.indexOf("\n") + 1);
  if (!text.startsWith(`${digest(name + content)}\n`)) return [];
  const { inputSets, answers } = JSON.parse(content) as Content;
  const byId = new Map<string | undefined, InputSet>();
  const inputSetWith = (id: string | undefined): InputSet => byId.get(id) as InputSet;
  for (const [id, inputs, parts] of inputSets)
    byId.set(id, { id, inputs, parts: parts.map(inputSetWith) });
  return answers.map(([key, file, hash, variant, value, inputSet, time, types]) => ({
    key,
    hash,
    variant: variant ?? undefined,
    file: typeof file === "number" ? key.slice(file) : (file ?? undefined),
    value,
    inputSet: inputSetWith(inputSet),
    types: types ? { ...types, inputSet: byId.get(types.inputSet) } : undefined,
    time,
  }));
}
