// Runs the command of ESLint or xo, for keg-lint.
import { basename, dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { ESLint } from "eslint";
import type { InputKind } from "../../../freshness/inputs";
import { callingFiles } from "../../../hooks/call-stack";
import { bypassingHooks } from "../../../hooks/file-system";
import { afterLoad } from "../../../hooks/modules";
import { wrap } from "../../../hooks/wrap";
import { exists } from "../../../project/directories";
import type { RunResult } from "../../../protocol/private";
import { type CallArgs, type CallResult, ifForEditors } from "../../../protocol/worker";
import type { CommandRun } from "../../../worker/command/command-run";
import type { Ending } from "../../../worker/command/script";
import { CommandService } from "../../../worker/command/service";
import type { Print } from "../../../worker/command/streams";
import type { WorkerContext } from "../../../worker/context";
import { isRepeatable } from "../commands";
import { FLAT_CONFIG_NAMES } from "../find";
import { chooseColours } from "./colours";
import { FixToStdout, printsFixedText } from "./fix-to-stdout";
import { type ConfigLoader, LastRun } from "./last-run";
import type { LinterHook } from "./linter-hook";
import { Prints } from "./prints";
import { withTextAsFile } from "./xo";

/** The code that reads a run's files. Any other counts as setup, which costs time and is never wrong. */
const READERS = new RegExp(
  [
    "/eslint\\d*/lib/(eslint/|cli-engine/|util/|services/)?" +
      "((flat-)?eslint(-helpers)?|cli(-engine)?|lint-result-cache|file-enumerator|glob-utils?|suppressions-service)\\.js$",
    "/node_modules/(@humanfs/node|file-entry-cache|flat-cache)/",
  ].join("|"),
);

/** A later ESLint may ask more of its loader of configs, or of its results. */
const LAST_KNOWN_VERSION = 10;

type Search = { configLoader?: ConfigLoader };
type Find = (search: Search) => Promise<string[]>;
/** `files` are all that ESLint's search has found. */
type Narrowed = { last: LastRun; files?: string[] };

export class EslintCommand extends CommandService {
  protected readonly isRepeatable = isRepeatable;
  readonly #prints: Prints;
  readonly #fixToStdout?: FixToStdout;
  /** The editors' config, if it is their worker. */
  readonly #config?: string;
  #lastRun?: LastRun;
  readonly #narrowed = new WeakMap<CommandRun, Narrowed>();

  constructor(
    context: WorkerContext,
    private readonly hook: LinterHook,
  ) {
    super(context);
    this.#config = ifForEditors(context.spec)?.config;
    this.#prints = new Prints(context, hook);
    if (context.spec.purpose === "text") this.#fixToStdout = new FixToStdout();
    // That cache, which ESLint 6 to 8 turn on, takes over the loading of modules from keg's hooks.
    bypassingHooks(() => (process.env.DISABLE_V8_COMPILE_CACHE = "1"));
    afterLoad(/\/eslint\d*\/lib\/eslint\/eslint-helpers\.js$/, (module) =>
      wrap(module.exports as object, "findFiles", async (call, [search]) => {
        const files = await this.#findFiles(call as Find, search as Search);
        if (context.run) context.run.total = files.length;
        return files;
      }),
    );
    afterLoad(/\/eslint\d*\/lib\/eslint\/eslint\.js$/, (module) => {
      const { prototype } = (module.exports as { ESLint: typeof ESLint }).ESLint;
      wrap(prototype, "lintFiles", (call, args) =>
        this.#lintFiles(() => call(...args) as Promise<ESLint.LintResult[]>),
      );
    });
    context.freshness.onReload.push(() => (this.#lastRun = undefined));
  }

  async #lintFiles(lint: () => Promise<ESLint.LintResult[]>): Promise<ESLint.LintResult[]> {
    const { run, spec } = this.context;
    const isKnown = parseInt(spec.install.version ?? "") <= LAST_KNOWN_VERSION;
    if (!run || !isKnown || !isRepeatable(run.line) || this.#narrowed.has(run)) return lint();
    const { args } = run.line;
    if (!this.#lastRun || !isDeepStrictEqual(this.#lastRun.args, args))
      this.#lastRun = new LastRun(args, this.hook.stored);
    const narrowed: Narrowed = { last: this.#lastRun };
    this.#narrowed.set(run, narrowed);
    const results = await lint();
    return narrowed.files ? narrowed.last.complete(narrowed.files, results, run.inputs) : results;
  }

  async #findFiles(find: Find, search: Search): Promise<string[]> {
    const { run } = this.context;
    const narrowed = run && this.#narrowed.get(run);
    if (run?.line.part) {
      const all = await find(search);
      const [start, end] = run.line.part.map((fraction) => Math.floor(fraction * all.length));
      // The run that it helps comes from the other end.
      return all.slice(start, end).reverse();
    }
    // ESLint has had a loader of configs since 9.12.
    const loader = search.configLoader;
    if (!narrowed || narrowed.files || !loader) return find(search);
    narrowed.files = [];
    narrowed.files = await find({ ...search, configLoader: await narrowed.last.loaderFor(loader) });
    const files = narrowed.last.narrow(narrowed.files, run.inputs);
    for (const file of files) await loader.loadConfigArrayForFile(file);
    return files;
  }

  override run(line: CallArgs<"run">): Promise<CallResult<"run">> {
    return this.#fixToStdout && printsFixedText(line)
      ? this.#fixToStdout.run(line, (each) => this.runToEnd(each))
      : super.run(line);
  }

  protected isInputOfRun(kind: InputKind, path: string): boolean {
    // ESLint looks for these from each directory upwards, too often for a stack trace each time.
    if (kind === "presence" && FLAT_CONFIG_NAMES.includes(basename(path))) return false;
    return READERS.test(callingFiles(1)[0] ?? "");
  }

  /** typescript-eslint breaks when one process loads two configs, so an editor's must not. */
  protected override onSetupRead(run: CommandRun, path: string): void {
    const isConfig = FLAT_CONFIG_NAMES.includes(basename(path));
    if (this.#config && isConfig && dirname(path) !== dirname(this.#config) && exists(path)) {
      run.needsOtherConfig = true;
      throw new Error("Another worker serves this config.");
    }
  }

  protected override onPrint(print: Print, isByTool: () => boolean): void {
    this.#prints.note(print, isByTool);
  }

  protected override onStart(): void {
    if (this.#config) chooseColours(this.directory);
  }

  protected override execute(run: CommandRun, isResumed: boolean): Promise<Ending | undefined> {
    const { program, file, text } = run.line;
    const execute = (): Promise<Ending | undefined> => super.execute(run, isResumed);
    const isXoText = program === "xo" && file && text !== undefined;
    return isXoText ? withTextAsFile({ file, text }, execute) : execute();
  }

  protected override onEnd(
    { line, undeclaredModules }: CommandRun,
    result: RunResult & Ending,
  ): void {
    const { context } = this;
    // Undeclared code that has loaded after the last file is a formatter, which may remember this run.
    context.needsReplacing ||= context.freshness.stateless.undeclaredModules.some(
      (file) => !undeclaredModules.includes(file),
    );
    // ESLint always chooses an exit code, unless it was left waiting for a promise that nothing settles.
    if (line.program === "eslint" && result.hasNoExitCode) {
      const text = "keg: ESLint ended before its work was done.\n";
      result.output.push({ stream: "stderr", text });
      Object.assign(result, { code: 2, crashed: true });
    }
    if (line.text === undefined) result.output = this.#prints.withSetup(result.output);
  }
}
