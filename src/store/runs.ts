// Stored answers for whole command lines. While all that a run has read is as it was, its output is
// given again, and neither the tool nor the config has to be loaded.
import { digest } from "../digest";
import { type Fact, type FactKind, holds, observe } from "../freshness/facts";
import { bypassingHooks } from "../hooks/file-system";
import type { RunResult } from "../protocol/private";
import type { Environment } from "../protocol/public";
import type { CommandLine } from "../protocol/requests";
import { appearanceOf, isRepeatable } from "../text/tool-flags";
import { type Basis, basisOf, portions, treeOf } from "./basis";
import type { Store } from "./store";

const KEY = "run";
const ROOM = { total: 8, perInput: 1 };

function inputOf(run: CommandLine, env: Environment): string {
  const { args, terminal } = run;
  return digest(JSON.stringify([args, terminal, appearanceOf(run, env)]));
}

export function recallRun(store: Store, run: CommandLine): RunResult | undefined {
  const [found] = isRepeatable(run) ? store.find(KEY, inputOf(run, store.env)) : [];
  return found && (JSON.parse(found.value) as RunResult);
}

/** The files and directories that one run works on. They are no facts of its worker. */
export class RunInputs {
  readonly #facts = new Map<string, Fact>();

  /** Hooks must be bypassed. */
  note(kind: FactKind, path: string): void {
    if (!this.#facts.has(kind + path)) this.#facts.set(kind + path, observe({ kind, path }));
    // A listing leaves out editors' scratch files, which a pattern may match.
    if (kind === "listing") this.note("details", path);
  }

  /** `reused` has the bases of the single answers that the run took from the store. */
  keepRun(store: Store, run: CommandLine, result: RunResult, reused: Iterable<Basis>): void {
    if (!isRepeatable(run) || result.code > 1 || result.writes?.length) return;
    const facts = [...this.#facts].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, fact]) => fact);
    // A file is read some time after its fact is taken.
    if (!bypassingHooks(() => facts.every(holds))) return;
    // An answer's own facts are of what has been printed, and a stored run prints it all again.
    const parts = new Map(
      [...reused].flatMap((basis) => basis.parts).map((part) => [part.id, part]),
    );
    store.keep({
      key: KEY,
      input: inputOf(run, store.env),
      value: JSON.stringify({ output: result.output, code: result.code } satisfies RunResult),
      restsOn: (grounds) => [
        treeOf(portions(facts).map((portion) => basisOf(portion))),
        grounds.everything,
        treeOf([...parts.values()]),
      ],
      room: ROOM,
    });
  }
}
