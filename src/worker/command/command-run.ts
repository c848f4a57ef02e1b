// One run of a tool's command, from its start to its end, across any pauses.
import type { CommandLine } from "../../protocol/requests";
import { ifForEditors } from "../../protocol/worker";
import { RunInputs } from "../../store/runs";
import { send } from "../link";
import type { WorkerContext } from "../context";
import { Gate } from "./gate";
import type { Print } from "./streams";
import { type Script, ScriptRun } from "./script";

const PROGRESS_INTERVAL = 100;

export class CommandRun {
  readonly output: Print[] = [];
  readonly inputs = new RunInputs();
  readonly script: ScriptRun;
  readonly gate: Gate;
  /** How many files it will work on, where the tool tells. */
  total = 0;
  hasExited = false;
  hasLoadedCode = false;
  /** Whether it has tried to load another config than its worker's. */
  needsOtherConfig = false;
  /** Whether an input has changed since its first file. */
  spansChange = false;
  /** The undeclared modules as of its last file. */
  undeclaredModules: string[];
  readonly #files = new Set<string>();
  #lastProgress = performance.now();

  constructor(
    readonly line: CommandLine,
    script: Script,
    private readonly context: WorkerContext,
  ) {
    this.undeclaredModules = context.freshness.stateless.undeclaredModules;
    this.script = new ScriptRun(script, line.args, () => (this.hasExited = true));
    // Only the editors' worker has others to pause for.
    const mayPause = ifForEditors(context.spec)?.config !== undefined;
    this.gate = new Gate(
      () => this.needsOtherConfig || (mayPause && context.isPauseAsked),
      () => this.script.suspend(),
    );
  }

  noteFile(file: string): void {
    this.undeclaredModules = this.context.freshness.stateless.undeclaredModules;
    if (this.line.text !== undefined) return;
    this.context.store.saveIfDue();
    if (performance.now() - this.#lastProgress > PROGRESS_INTERVAL) {
      send({ event: "progress", progress: { done: this.#files.size, total: this.total } });
      this.#lastProgress = performance.now();
    }
    this.#files.add(file);
  }
}
