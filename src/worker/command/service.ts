// Runs the command of ESLint, Prettier or xo, for keg-lint and keg-format.
import { currentScope } from "../../freshness/readers";
import { isEslintInput, isPrettierInput } from "../../freshness/recorders/passing-reads";
import { callingFile } from "../../hooks/call-stack";
import { bypassingHooks, substitute } from "../../hooks/file-system";
import { afterLoad, packageDirectory } from "../../hooks/modules";
import { wrap } from "../../hooks/wrap";
import { scriptOf } from "../../project/script";
import type { RunResult } from "../../protocol/private";
import type { CommandLine } from "../../protocol/requests";
import { storeFormats } from "../../tools/prettier/worker/stored-formats";
import type { CallArgs, CallResult } from "../../protocol/worker";
import { WriteCollector } from "../../write/collector";
import { withTextAsFile } from "../../tools/eslint/worker/xo";
import { prettierArguments } from "../../tools/prettier/worker/command-flags";
import type { Workshop } from "../context";
import { chooseColours } from "../../tools/eslint/worker/colours";
import { FixToStdout, printsFixedText } from "../../tools/eslint/worker/fix-to-stdout";
import { type Print, Prints } from "../../tools/eslint/worker/prints";
import { RunInHand } from "./command-run";
import type { Ending } from "./script";
import { Streams } from "./streams";

export class CommandService {
  readonly #name: string;
  readonly #directory: string;
  readonly #streams = new Streams((print) => this.#hear(print));
  readonly #prints: Prints;
  readonly #fixToStdout?: FixToStdout;
  /** An editor's worker pays for this only once a command uses it. */
  #writes?: WriteCollector;
  #active?: RunInHand;
  #paused?: { id: number; inHand: RunInHand };
  #lastInput?: string;

  constructor(private readonly workshop: Workshop) {
    const { spec, freshness, hook, store } = workshop;
    this.#name = spec.program;
    this.#directory = packageDirectory(this.#name, spec.install);
    this.#prints = new Prints(workshop);
    if (spec.purpose === "text") this.#fixToStdout = new FixToStdout();

    bypassingHooks(() => {
      // That cache, which ESLint 6 to 8 turn on, takes over the loading of modules from keg's hooks.
      process.env.DISABLE_V8_COMPILE_CACHE = "1";
      // What reaches a worker is for the command that can run more than once.
      delete process.env.PRETTIER_EXPERIMENTAL_CLI;
    });

    freshness.onChange.push(() => {
      if (this.#paused) this.#paused.inHand.spansChange = true;
    });
    // A paused run holds the old setup, so it starts again.
    freshness.onReload.push(() => (this.#paused = undefined));
    this.#watchReads();
    if (hook) {
      hook.onFile = (file, hasMessages) => {
        if (hasMessages) this.#active?.inputs.quoted.add(file);
        this.#active?.noteFile(file);
      };
      this.#countFiles();
    } else if (spec.purpose === "paths") {
      storeFormats(store, {
        onFile: (file) => this.#active?.noteFile(file),
        hasUndeclared(options) {
          freshness.stateless.noteOptions(options);
          return freshness.stateless.suspects.length > 0;
        },
        onReuse: (basis) => this.#active?.inputs.reused.add(basis),
        printed: () => this.#active?.output.length ?? 0,
      });
    }
  }

  async run({ id, ...run }: CallArgs<"run">): Promise<CallResult<"run">> {
    const { spec } = this.workshop;
    // The directory may have been removed and made again.
    process.chdir(spec.cwd);
    // For the directories that the tool makes, and for what a plugin writes by itself.
    process.umask(run.umask);
    const paused = this.#paused?.id === id ? this.#paused.inHand : undefined;
    this.#paused = undefined;
    if (this.#name === "prettier") run.args = await prettierArguments(spec, run);
    if (this.#fixToStdout && printsFixedText(run)) {
      return this.#fixToStdout.run(run, async (each) => {
        const inHand = this.#begin(each);
        return this.#finish(inHand, (await this.#carryOn(inHand, false)) as Ending);
      });
    }

    const inHand = paused ?? this.#begin(run);
    const ending = await this.#carryOn(inHand, paused !== undefined);
    if (inHand.strays) return { declined: "config" };
    if (ending) return this.#conclude(inHand, this.#finish(inHand, ending));
    this.#paused = { id, inHand };
    return { paused: true };
  }

  #begin(run: CommandLine): RunInHand {
    // What was read between runs is not what this run's writes are made from.
    (this.#writes ??= new WriteCollector(this.#directory, () => this.#active !== undefined)).take();
    return new RunInHand(
      run,
      { ...scriptOf(this.#directory, this.#name), directory: this.#directory },
      this.workshop,
    );
  }

  async #carryOn(inHand: RunInHand, isResumed: boolean): Promise<Ending | undefined> {
    const { hook, spec, config } = this.workshop;
    const { run, script, gate, inputs } = inHand;
    const { file, text } = run;
    const prepare = (): void => void (config && chooseColours(this.#directory));
    const proceed = (): Promise<Ending | undefined> =>
      isResumed ? script.resume(() => gate.open()) : script.start(prepare);

    this.#active = inHand;
    this.#streams.connect(run);
    if (hook) hook.hasFlags = run.args.some((arg) => arg.startsWith("-"));
    if (hook) hook.stored.reused = inputs.reused;
    const isXoText = spec.program === "xo" && file && text !== undefined;
    const ending = await (isXoText ? withTextAsFile({ file, text }, proceed) : proceed());
    if (hook) hook.stored.reused = undefined;
    this.#streams.disconnect();
    this.#active = undefined;
    return ending;
  }

  #finish(inHand: RunInHand, ending: Ending): RunResult & Ending {
    const { run, output, hasLoadedCode, suspects } = inHand;
    const { hook, freshness } = this.workshop;
    // An undeclared formatter may remember this run.
    if (hook && freshness.stateless.suspects.some((file) => !suspects.includes(file))) {
      this.workshop.isSpent = true;
    }
    // ESLint always chooses one, unless it was left waiting for a promise that nothing settles.
    if (this.#name === "eslint" && ending.hasPeteredOut) {
      output.push({ stream: "stderr", text: "keg: ESLint ended before its work was done.\n" });
      Object.assign(ending, { code: 2, crashed: true });
    }
    // Node remembers a module that failed to load, even after the cause is mended.
    if (ending.crashed || (ending.code > 1 && hasLoadedCode)) {
      this.workshop.isSpent = true;
      this.workshop.freshness.shared.note("a run that failed");
    }
    const whole = run.text === undefined ? this.#prints.withSetup(output) : output;
    return { output: whole, writes: this.#writes?.take(), ...ending };
  }

  #conclude({ run, inputs, spansChange }: RunInHand, result: RunResult & Ending): RunResult {
    if (!spansChange && !result.crashed) inputs.keepRun(this.workshop.store, run, result);
    return result;
  }

  /** Gives whether a run has taken the text. */
  #hear({ stream, text }: Print): boolean {
    const isByTool = (): boolean => callingFile()?.startsWith(`${this.#directory}/`) ?? true;
    const inHand = this.#active;
    this.#prints.hear({ stream, text }, isByTool);
    // An editor takes all of stdout for its text, so what a plugin prints must stay out of it.
    if (inHand?.run.text !== undefined && stream === "stdout" && !isByTool()) stream = "stderr";
    if (inHand && !inHand.hasExited) inHand.output.push({ stream, text });
    return inHand !== undefined;
  }

  #watchReads(): void {
    const { freshness, hook, config } = this.workshop;
    freshness.isPassing = (kind, path) => {
      const inHand = this.#active;
      // A rule may use ESLint's own code to list files, and remember them.
      if (!inHand || currentScope().isLinting) return false;
      const isInput = hook ? isEslintInput() : isPrettierInput(this.#directory, kind, path);
      if (isInput) inHand.inputs.note(kind, path);
      else inHand.noteSetupRead(kind, path);
      this.#lastInput = isInput ? path : undefined;
      return isInput;
    };
    substitute("readFile", ({ path, style }, { proceed }) => {
      const gate = config && style === "promise" && path === this.#lastInput && this.#active?.gate;
      return gate ? proceed((content) => gate.pass(content)) : proceed();
    });
  }

  #countFiles(): void {
    afterLoad(/\/eslint\d*\/lib\/eslint\/eslint-helpers\.js$/, (module) =>
      wrap(module.exports as object, "findFiles", async (call, args) => {
        const files = (await call(...args)) as unknown[];
        if (this.#active) this.#active.total = files.length;
        return files;
      }),
    );
  }
}
