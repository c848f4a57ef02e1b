// Stored answers for whole command lines. While all that a run has read is as it was, its output is
// given again, and neither the tool nor the config has to be loaded.
import { digest } from "../digest";
import { type Input, type InputKind, holds } from "../freshness/inputs";
import { bypassingHooks } from "../hooks/file-system";
import { readIfPresent } from "../project/directories";
import type { RunResult } from "../protocol/private";
import type { Environment } from "../protocol/public";
import type { CommandLine } from "../protocol/requests";
import { appearanceOf } from "../text/colour-flags";
import { type InputSet, inputSetOf, observeRead, portions, treeOf } from "./input-set";
import type { Answer } from "./cache-format";
import { decrypt, encrypt } from "./encryption";
import type { Store } from "./store";

/** Clean answers under different flags have the same value, so that alone does not tell them apart. */
export type AnswerKey = Pick<Answer, "variant" | "value">;

const KEY = "run";
const ROOM = { total: 8, perHash: 1 };

function hashOf(run: CommandLine, env: Environment): string {
  const { args, terminal } = run;
  return digest(JSON.stringify([args, terminal, appearanceOf(run, env)]));
}

/** The source for the encryption of a report on these files. */
function sourceOf(files: string[]): string | undefined {
  try {
    return bypassingHooks(() =>
      files.map((file) => digest(`source ${readIfPresent(file)}`)).join(),
    );
  } catch {
    // One of them is a pipe, or is too large.
    return undefined;
  }
}

export function recallRun(store: Store, run: CommandLine): RunResult | undefined {
  const [found] = store.find(KEY, hashOf(run, store.env));
  if (!found) return undefined;
  const [quoted, output] = JSON.parse(found.value) as [string[], string];
  return decrypt(output, sourceOf(quoted) ?? "");
}

/** The files and directories that one run works on. They are no inputs of its worker. */
export class RunInputs {
  /** The files that have problems, and which the report may quote. */
  readonly quoted = new Set<string>();
  /** The input sets of the single answers that the run has taken from the store. */
  readonly reused = new Set<InputSet>();
  /** Each file's latest answer, as it is stored. */
  readonly answers = new Map<string, AnswerKey>();
  readonly #contents = new Map<string, Input>();
  readonly #others = new Map<string, Input[]>();
  /** These have yet to be read by the tool when they are noted. */
  readonly #unsure: Input[] = [];

  /** Hooks must be bypassed. */
  note(kind: InputKind, path: string): void {
    if (kind === "content" ? this.#contents.has(path) : this.#others.has(kind + path)) return;
    const inputs = observeRead(kind, path);
    if (kind === "content") this.adopt(inputs[0] as Input);
    else this.#others.set(kind + path, inputs);
    this.#unsure.push(...inputs);
  }

  /** Takes in a file that is known to be as in an earlier run, and is not read. */
  adopt(content: Input): void {
    this.#contents.set(content.path, content);
  }

  contentOf(file: string): Input | undefined {
    return this.#contents.get(file);
  }

  get all(): Input[] {
    const all = [...this.#contents.values(), ...[...this.#others.values()].flat()];
    return all.sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  }

  keepRun(store: Store, run: CommandLine, { output, code, writes }: RunResult): void {
    if (code > 1 || writes?.length) return;
    const source = sourceOf([...this.quoted]);
    // A file is read some time after its input is taken.
    if (source === undefined || !bypassingHooks(() => this.#unsure.every(holds))) return;
    // An answer's own conditions are about what was printed. A stored run prints all that again.
    const parts = new Map(
      [...this.reused].flatMap((inputSet) => inputSet.parts).map((part) => [part.id, part]),
    );
    const files = treeOf(portions(this.all).map((portion) => inputSetOf(portion)));
    store.keep({
      key: KEY,
      hash: hashOf(run, store.env),
      value: JSON.stringify([[...this.quoted], encrypt({ output, code }, source)]),
      inputsFrom: (builder) => builder.forRun(files, treeOf([...parts.values()])),
      room: ROOM,
    });
  }
}
