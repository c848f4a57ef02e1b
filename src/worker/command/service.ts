// Runs a tool's own command in this process, for the commands that stand in for it.
import fs from "node:fs";
import { currentScope } from "../../freshness/readers";
import type { InputKind } from "../../freshness/inputs";
import { callingFile } from "../../hooks/call-stack";
import { bypassingHooks, substitute } from "../../hooks/file-system";
import { packageDirectory } from "../../hooks/modules";
import { isModuleFile, scriptOf } from "../../project/script";
import type { RunResult } from "../../protocol/private";
import type { CommandLine } from "../../protocol/requests";
import type { CallArgs, CallResult } from "../../protocol/worker";
import { recallRun } from "../../store/runs";
import { WriteCollector } from "../../write/collector";
import type { WorkerContext } from "../context";
import { CommandRun, limitHeapGrowth } from "./command-run";
import type { Ending } from "./script";
import { type Print, Streams } from "./streams";

export abstract class CommandService {
  /** The tool's package. */
  protected readonly directory: string;
  readonly #streams = new Streams((print) => this.#capture(print));
  /** An editor's worker pays for this only once a command uses it. */
  #writes?: WriteCollector;
  #paused?: { id: number; run: CommandRun };
  #lastInput?: string;

  constructor(protected readonly context: WorkerContext) {
    const { spec, freshness } = context;
    this.directory = packageDirectory(spec.program, spec.install);
    freshness.onChange.push(() => {
      if (this.#paused) this.#paused.run.spansChange = true;
    });
    // A paused run holds the old setup, so it starts again.
    freshness.onReload.push(() => (this.#paused = undefined));
    this.#watchReads();
  }

  /** Whether the tool's own code is reading, which it does anew in each run. */
  protected abstract isInputOfRun(kind: InputKind, path: string): boolean;

  /** Whether the same inputs give the same output, and that holds no file's text. */
  protected abstract readonly isRepeatable: (line: CommandLine) => boolean;

  /** Called for any other read outside a lint. What it throws is the read's error. */
  protected onSetupRead?(run: CommandRun, path: string): void;

  protected onPrint?(print: Print, isByTool: () => boolean): void;

  /** Called as the script starts, with the caller's streams and arguments in place. */
  protected onStart?(): void;

  /** Lets a tool amend the result of a run that has ended. */
  protected onEnd?(run: CommandRun, result: RunResult & Ending): void;

  /** The stored output of a run over paths. */
  recall(line: CommandLine): RunResult | undefined {
    return this.isRepeatable(line) ? recallRun(this.context.store, line) : undefined;
  }

  async run({ id, ...line }: CallArgs<"run">): Promise<CallResult<"run">> {
    const paused = this.#paused?.id === id ? this.#paused.run : undefined;
    this.#paused = undefined;
    const run = paused ?? this.#begin(line);
    const ending = await this.execute(run, paused !== undefined);
    if (run.needsOtherConfig) return { declined: "config" };
    if (!ending) {
      this.#paused = { id, run };
      return { paused: true };
    }
    const result = this.#finish(run, ending);
    if (line.watches) this.context.store.used.add(run.inputs.all);
    const isStorable = line.text === undefined && !run.spansChange && !result.crashed;
    if (isStorable && this.isRepeatable(line)) run.inputs.keepRun(this.context.store, line, result);
    return result;
  }

  /** A run on piped text never pauses. */
  protected async runToEnd(line: CommandLine): Promise<RunResult & Ending> {
    const run = this.#begin(line);
    return this.#finish(run, (await this.execute(run, false)) as Ending);
  }

  #begin(line: CommandLine): CommandRun {
    const { directory, context } = this;
    // What was read between runs is not what this run's writes are made from.
    this.#writes ??= new WriteCollector(
      directory,
      () => context.run !== undefined,
      (path) => path === this.#lastInput,
    );
    this.#writes.take();
    const script = { ...scriptOf(directory, context.spec.program), directory };
    return new CommandRun(line, script, context);
  }

  /** Runs the script until it ends, or until it is paused, in which case it gives nothing. */
  protected async execute(run: CommandRun, isResumed: boolean): Promise<Ending | undefined> {
    const { line, script, gate } = run;
    // The directory may have been removed and made again.
    process.chdir(this.context.spec.cwd);
    // For the directories that the tool makes, and for what a plugin writes by itself.
    process.umask(line.umask);
    this.context.run = run;
    this.#streams.connect(line);
    const ending = await (isResumed
      ? script.resume(() => gate.open())
      : script.start(() => this.onStart?.()));
    this.#streams.disconnect();
    limitHeapGrowth(false);
    this.context.run = undefined;
    return ending;
  }

  #finish(run: CommandRun, ending: Ending): RunResult & Ending {
    const result = { output: run.output, writes: this.#writes?.take(), ...ending };
    this.onEnd?.(run, result);
    // Node remembers a module that failed to load, even after the cause is mended.
    if (result.crashed || result.ranOn || (result.code > 1 && run.hasLoadedCode)) {
      this.context.needsReplacing = true;
      this.context.freshness.shared.note("a run that failed");
    }
    return result;
  }

  /** Adds printed text to the output of the current run, and gives whether there is one. */
  #capture({ stream, text }: Print): boolean {
    const isByTool = (): boolean => callingFile()?.startsWith(`${this.directory}/`) ?? true;
    const run = this.context.run;
    this.onPrint?.({ stream, text }, isByTool);
    // An editor takes all of stdout for its text, so what a plugin prints must stay out of it.
    if (run?.line.text !== undefined && stream === "stdout" && !isByTool()) stream = "stderr";
    if (run && !run.hasExited) run.output.push({ stream, text });
    return run !== undefined;
  }

  #watchReads(): void {
    const { freshness } = this.context;
    freshness.isExempt = (kind, path) => {
      const run = this.context.run;
      this.#lastInput = undefined;
      // A rule may use the tool's own code to list files, and remember them.
      if (!run || currentScope().isLinting) return false;
      const isInputOfRun = this.isInputOfRun(kind, path);
      if (!isInputOfRun) {
        this.onSetupRead?.(run, path);
        run.hasLoadedCode ||=
          kind === "content" && path !== run.script.entry.path && isModuleFile(path);
      }
      if (isInputOfRun) this.#lastInput = path;
      return isInputOfRun;
    };
    substitute("readFile", ({ path, style, args }, { proceed }) => {
      const { run } = this.context;
      const isOwn = run && style === "promise" && path && path === this.#lastInput;
      if (!isOwn || run.line.text !== undefined) return proceed();
      // Through Node's pool of threads, a small file takes several times as long to read.
      const read = (): unknown => fs.readFileSync(path, args[1] as BufferEncoding);
      return run.gate.pass().then(() => bypassingHooks(read));
    });
  }
}
