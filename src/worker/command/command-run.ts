// One run of a tool's command, from its start to its end, across any pauses.
import { basename, dirname } from "node:path";
import type { FactKind } from "../../freshness/inputs";
import { exists } from "../../project/directories";
import { FLAT_CONFIG_NAMES, isModuleFile } from "../../project/script";
import type { CommandLine } from "../../protocol/requests";
import { RunInputs } from "../../store/runs";
import { send } from "../link";
import type { Workshop } from "../context";
import { Gate } from "../../tools/eslint/worker/gate";
import type { Print } from "../../tools/eslint/worker/prints";
import { type Script, ScriptRun } from "./script";

const PROGRESS_INTERVAL = 100;

export class RunInHand {
  readonly output: Print[] = [];
  readonly inputs = new RunInputs();
  readonly script: ScriptRun;
  readonly gate: Gate;
  /** How many files it will work on, where the tool tells. */
  total = 0;
  hasExited = false;
  hasLoadedCode = false;
  /** Whether it has reached for another config than its worker's. */
  strays = false;
  /** Whether a fact has changed since its first file. */
  spansChange = false;
  /** The undeclared modules as of its last file. One that loads after that is a formatter. */
  suspects: string[];
  readonly #path: string;
  readonly #files = new Set<string>();
  #lastProgress = Date.now();

  constructor(
    readonly run: CommandLine,
    script: Script,
    private readonly workshop: Workshop,
  ) {
    this.#path = script.path;
    this.suspects = workshop.freshness.stateless.suspects;
    this.script = new ScriptRun(script, run.args, () => (this.hasExited = true));
    this.gate = new Gate(
      () => this.strays || workshop.isPauseAsked,
      () => this.script.suspend(),
    );
  }

  noteFile(file: string): void {
    this.suspects = this.workshop.freshness.stateless.suspects;
    if (this.run.text !== undefined) return;
    this.workshop.store.saveIfDue();
    if (Date.now() - this.#lastProgress > PROGRESS_INTERVAL) {
      send({ event: "progress", progress: { done: this.#files.size, total: this.total } });
      this.#lastProgress = Date.now();
    }
    this.#files.add(file);
  }

  /** typescript-eslint breaks when one process loads two configs, so an editor's must not. */
  noteSetupRead(kind: FactKind, path: string): void {
    const { config } = this.workshop;
    const isConfig = FLAT_CONFIG_NAMES.includes(basename(path));
    if (config && isConfig && dirname(path) !== dirname(config) && exists(path)) {
      this.strays = true;
      throw new Error("Another worker serves this config.");
    }
    this.hasLoadedCode ||= kind === "content" && path !== this.#path && isModuleFile(path);
  }
}
