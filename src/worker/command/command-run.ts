// One run of a tool's command, from its start to its end, across any pauses.
import { setFlagsFromString } from "node:v8";
import type { CommandLine } from "../../protocol/requests";
import { ifForEditors } from "../../protocol/worker";
import { RunInputs } from "../../store/runs";
import { send } from "../link";
import type { WorkerContext } from "../context";
import { Gate } from "./gate";
import type { Print } from "./streams";
import { type Script, ScriptRun } from "./script";

const PROGRESS_INTERVAL = 100;
/** A run asks for helpers if, going by its start, the rest will take this many milliseconds. */
const LONG_RUN = 4000;
const TIME_TO_JUDGE = 300;
const MANY_FILES = 2000;

let isGrowthLimited = false;

/**
 * V8 lets its heap grow to four times what is in use, so in a run over many files each byte that
 * keg keeps for a file would cost four. An editor's lints are better off with fewer collections.
 */
export function limitHeapGrowth(isLimited: boolean): void {
  if (isLimited !== isGrowthLimited)
    setFlagsFromString(`--heap-growing-percent=${isLimited ? 150 : 0}`);
  isGrowthLimited = isLimited;
}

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
  readonly #keptBefore: number;
  #firstEnd?: number;
  #hasHelpers = false;
  #lastProgress = performance.now();

  constructor(
    readonly line: CommandLine,
    script: Script,
    private readonly context: WorkerContext,
  ) {
    this.undeclaredModules = context.freshness.stateless.undeclaredModules;
    this.#keptBefore = context.store.kept;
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
    this.#firstEnd ??= performance.now();
    if (this.#files.size > MANY_FILES) limitHeapGrowth(true);
    if (performance.now() - this.#lastProgress > PROGRESS_INTERVAL) {
      const helperMemory = this.#isWorthHelp() ? process.resourceUsage().maxRSS * 1024 : undefined;
      this.#hasHelpers ||= helperMemory !== undefined;
      if (this.#hasHelpers) this.context.store.refresh();
      const progress = { done: this.#files.size, total: this.total, helperMemory };
      send({ event: "progress", progress });
      this.#lastProgress = performance.now();
    }
    this.#files.add(file);
  }

  /** Helpers hand over their answers through the store, which takes none of undeclared code. */
  #isWorthHelp(): boolean {
    const { store, freshness } = this.context;
    const [done, elapsed] = [this.#files.size, performance.now() - (this.#firstEnd ?? 0)];
    const isLong =
      done > 0 && elapsed > TIME_TO_JUDGE && (elapsed / done) * (this.total - done) > LONG_RUN;
    // Where most answers come from the store, helpers would only read it too.
    const isBusy = store.kept - this.#keptBefore > done / 2;
    return isLong && isBusy && freshness.impurities.size === 0;
  }
}
