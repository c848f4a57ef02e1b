// The format of a cache file: a line with a hash of its name and content, then lines of JSON. A
// large project's would take much memory as one text.
import { createHash } from "node:crypto";
import { type InputSet, portions } from "./input-set";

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

/** Each input set comes after its parts, and before the answers that have it. */
type Line = { id: string; inputs: InputSet["inputs"]; parts: string[] } | Row[];

function hashOf(name: string, lines: string[]): string {
  const hash = createHash("sha1").update(name);
  for (const line of lines) hash.update(line);
  return hash.digest("base64");
}

/** `name` includes keg's build, so a file in another format is never read. */
export function serialize(name: string, answers: Answer[]): string[] {
  const lines: string[] = [];
  const add = (line: Line): void => void lines.push(JSON.stringify(line));
  const written = new Set<string>();
  function idOf({ id, inputs, parts }: InputSet): string {
    if (written.size < written.add(id).size) add({ id, inputs, parts: parts.map(idOf) });
    return id;
  }
  const toRow = ({ key, file, hash, variant, value, inputSet, time, types }: Answer): Row => [
    key,
    file && key.endsWith(file) ? key.length - file.length : (file ?? null),
    hash,
    variant ?? null,
    value,
    idOf(inputSet),
    time,
    types ? { ...types, inputSet: types.inputSet && idOf(types.inputSet) } : null,
  ];
  for (const portion of portions(answers)) add(portion.map(toRow));
  return [hashOf(name, lines), ...lines];
}

/** A file that is damaged, or was written for another cache file, has no answers. */
export function deserialize(name: string, [hash, ...lines]: string[]): Answer[] {
  if (hash !== hashOf(name, lines)) return [];
  const byId = new Map<string | undefined, InputSet>();
  const inputSetWith = (id: string | undefined): InputSet => byId.get(id) as InputSet;
  const answers = lines.flatMap((text) => {
    const line = JSON.parse(text) as Line;
    if (Array.isArray(line)) return line;
    byId.set(line.id, { ...line, parts: line.parts.map(inputSetWith) });
    return [];
  });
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
