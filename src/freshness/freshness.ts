// Keeps a worker from giving an answer that a new process would not. See docs/freshness.md.
import type { Linter } from "eslint";
import { bypassingHooks } from "../hooks/file-system";
import { aroundLoad } from "../hooks/modules";
import { listenTo } from "../hooks/threads";
import type { Usage } from "../protocol/private";
import type { Cause, Doubt, FileText, WorkerNews } from "../protocol/worker";
import { Adapters } from "./adapters/adapters";
import type { UnsignedWitness } from "./adapters/typescript-witness";
import { Knowledge } from "./knowledge";
import type { Entry } from "./ledger";
import { LINTING, SETUP, currentScope, within } from "./readers";
import { Recorders } from "./recorders/recorders";
import type { Sink } from "./recorders/reading";
import { CHANNEL, type ThreadReport } from "./recorders/threads";
import { Repeats } from "./repeats";
import { showUnsavedText, unsavedFile } from "./unsaved";

/** A lint that reads this many files is loading a program, and may take its time. */
const READS_OF_A_LOAD = 30;

/** One call of ESLint's linter. */
export interface Lint extends FileText {
  verify: () => Linter.LintMessage[];
  /** Whether the parser has kept the text in a program, as of the end of `verify`. */
  hasProgram: () => boolean;
  /** The name of the package that a rule comes from, as far as the config tells. */
  packageOf: (rule: string) => string;
  /** The rules that this lint leaves out. */
  skips?: (rule: string) => boolean;
  /** Whoever keeps `verify` keeps this, and with it a tree and a program. */
  linter: object;
  /** A look into a lint, whose messages are not the usual ones. */
  isProbe: boolean;
}

export interface Request {
  /** Absent for a run over paths, whose plugins see the disk as they do under ESLint. */
  source?: FileText;
  /** A shell's command or a format, whose answer cannot be put right afterwards. */
  isFinal: boolean;
}

/** A fatal message without a place says that the file is in none of its parser's projects. */
export function hasProjectError(messages: Linter.LintMessage[]): boolean {
  return messages.some(({ fatal, line }) => fatal && !line);
}

export class Freshness {
  /** Told when remembered answers no longer hold, but for those of `onlyFile`. */
  readonly onChange: ((onlyFile: string | undefined) => void)[] = [];
  onCaught?: (rule: string) => void;
  /** Whether the store sees to it that a second worker confirms a plugin's reports. */
  isSecondWorkerAsked?: () => boolean;
  /** Lets a service exempt what its tool reads anew for each request. */
  isPassing?: Sink["isPassing"];

  readonly adapters: Adapters;
  /** The names of the variables that have been read. */
  readonly variables = new Set<string>();
  /** Takes in what other threads have read so far. */
  readonly hearThreads: () => void;
  /** The first thing done that leaves no fact. */
  doubt?: Doubt;
  hasRunCommand = false;
  hasLinted = false;
  /** Whether nothing was linted before the request in hand. */
  isNew = true;

  readonly #knowledge: Knowledge;
  readonly #recorders: Recorders;
  readonly #repeats = new Repeats();
  #request: Request = { isFinal: false };
  #reads = 0;

  constructor(
    private readonly tell: (news: WorkerNews) => void,
    onWatchedChange: () => void,
  ) {
    this.#knowledge = new Knowledge({
      onWatchedChange,
      // With these the daemon can tell that a hung or crashed worker's cause was mended.
      onSetupFact: (fact) => tell({ event: "setup", fact }),
      onDiskChange: (onlyFile) => {
        this.#repeats.noteChange(onlyFile);
        for (const listener of this.onChange) listener(onlyFile);
      },
      onNews: () => tell({ event: "changed" }),
      hasWritten: (path) => this.#recorders.files.hasWritten(path),
      isOwnCache: (path) => this.#recorders.files.isOwnCache(path),
    });
    this.hearThreads = listenTo<ThreadReport>(CHANNEL, (report) => {
      if ("event" in report) return this.#pass(report);
      bypassingHooks(() => this.#knowledge.record(report.fact, { ...report, isOfDisk: true }));
    });
    this.adapters = new Adapters((file) => this.dependOn(file));
    showUnsavedText();
    this.#recorders = new Recorders({
      depend: (question, reading) => {
        const isSource = question.kind === "content" && currentScope().isLinting;
        if (isSource && ++this.#reads % READS_OF_A_LOAD === 0)
          tell({ event: "loading", loading: true });
        this.#knowledge.record(question, reading);
      },
      tell: (news) => this.#pass(news),
      isPassing: (kind, path) => this.isPassing?.(kind, path) ?? false,
    });
    // Node never forgets a module, even one that a rule loads late.
    aroundLoad((load) => within(SETUP, load));
  }

  get staleness(): Cause | undefined {
    return this.#knowledge.staleness;
  }

  /** Whether going on with the request in hand is a waste, as a new worker will do it again. */
  get isAnswerLost(): boolean {
    return this.staleness !== undefined && !this.isNew;
  }

  get usage(): Pick<Usage, "facts" | "checkTime"> {
    return { facts: this.#knowledge.entries.length, checkTime: this.#knowledge.checkTime };
  }

  get millisecondsOnTypes(): number {
    return this.adapters.millisecondsOnTypes;
  }

  /** The facts that stored answers can rest on. */
  get entries(): Entry[] {
    return this.#knowledge.entries.filter(
      ({ fact }) => !this.#recorders.files.isOwnCache(fact.path),
    );
  }

  get setupFiles(): string[] {
    return this.#knowledge.setupFiles;
  }

  get readersInLints(): string[] {
    return this.#knowledge.readersInLints;
  }

  get areProgramsAsOnDisk(): boolean {
    return this.#knowledge.areProgramsAsOnDisk;
  }

  /** Whether the plugins see nothing but the disk while this is linted. */
  isOfDisk(source: FileText): boolean {
    return (
      source.file.startsWith("/") && (!this.#request.source || this.#knowledge.isSaved(source))
    );
  }

  vouchesFor(plugin: string): boolean {
    return plugin === "eslint" || this.adapters.vouchFor(plugin);
  }

  dependOn(file: string, reader?: string): void {
    bypassingHooks(() => this.#knowledge.record({ kind: "content", path: file }, { reader }));
  }

  /** `staleness` then tells if this worker can go on. */
  check(): void {
    this.hearThreads();
    this.#knowledge.beginCheck()();
  }

  /** Gives the outcome of `work`, or nothing if only a new worker's can be trusted. */
  async serve<T>(request: Request, work: () => Promise<T>): Promise<T | undefined> {
    const knowledge = this.#knowledge;
    [this.#request, this.isNew, this.#reads] = [request, !this.hasLinted, 0];
    knowledge.checkTime = 0;
    this.hearThreads();
    if (request.isFinal && this.hasRunCommand)
      knowledge.staleness ??= { reason: "the worker had run a command" };
    this.#recorders.beginRequest();
    this.adapters.beginRequest();

    const checksBeside =
      knowledge.canCheckBeside && !request.isFinal && !this.isNew && request.source;
    const endCheck = knowledge.beginCheck();
    if (checksBeside) knowledge.checkLikeliest();
    else endCheck();
    if (this.staleness) return undefined;
    // Otherwise the text is shown only if it has to be linted, and was not remembered.
    if (this.isNew || request.isFinal || !request.source) knowledge.show(request.source);
    if (this.staleness) return undefined;

    let outcome = await work();
    if (checksBeside && endCheck() && !this.staleness) outcome = await work();
    if (!this.staleness) this.#testRepeats();
    this.hearThreads();
    setImmediate(() => knowledge.tidy());
    // A worker's first request goes as it would in a process of its own, whatever it sets off.
    return this.isAnswerLost ? undefined : outcome;
  }

  lint(lint: Lint): Linter.LintMessage[] {
    const isShown = this.#isShown(lint);
    const lintAgain = (): Linter.LintMessage[] => this.#asLint(lint, isShown, lint.verify) ?? [];
    const messages = lintAgain();
    // A parser has lists of its own that may be out of date, and a new worker is sure.
    if (hasProjectError(messages) && !this.isNew && !this.adapters.trustsProjectErrors) {
      this.#knowledge.staleness ??= { path: lint.file, reader: "its parser" };
    }
    if (lint.isProbe) return messages;
    const isVouchedFor = (rule: string): boolean => this.vouchesFor(lint.packageOf(rule));
    for (const name of this.#repeats.note({ ...lint, messages, lintAgain }, isVouchedFor)) {
      this.tell({ event: "doubt", doubt: { kind: "report", name } });
    }
    return messages;
  }

  /** What a stored answer's types are now. Its program is loaded if need be. */
  signatureOfTypes(source: FileText, witness: UnsignedWitness): string | undefined {
    const witnesses = this.adapters.withTypes?.adapter.witnesses;
    const hasProgram = (): boolean => this.#knowledge.isClaimed(source.file);
    return this.#asLint({ ...source, hasProgram }, this.#isShown(source), () =>
      witnesses?.signatureNow(source, witness),
    );
  }

  #isShown({ file }: FileText): boolean {
    return this.#request.source !== undefined && file.startsWith("/");
  }

  #asLint<T>(
    lint: FileText & Pick<Lint, "hasProgram">,
    isShown: boolean,
    action: () => T,
  ): T | undefined {
    const knowledge = this.#knowledge;
    const { file, text, hasProgram } = lint;
    // Within a run over paths a program keeps each fixed text, as it does under ESLint.
    if (isShown || unsavedFile()) knowledge.show(isShown ? { file, text } : undefined);
    if (isShown && this.isAnswerLost) return undefined;

    this.hasLinted = true;
    this.adapters.noteLint(file);
    return within(LINTING, () => {
      const failed = isShown && this.adapters.beginLint(file);
      if (failed) knowledge.staleness ??= { path: file, reader: failed };
      const result = action();
      // The parser was handed the text, so it never read the file, and yet it keeps it.
      if (hasProgram() && !knowledge.isClaimed(file)) this.dependOn(file, "its parser");
      if (!isShown && hasProgram() && !knowledge.isSaved(lint)) knowledge.doubtContent(file);
      return result;
    });
  }

  #testRepeats(): void {
    let suspicion;
    try {
      // A run over paths may gate a commit. Piped text is an editor's, and changes at each key.
      suspicion = this.#repeats.test(
        this.#request.isFinal && !this.#request.source && !this.isSecondWorkerAsked?.(),
      );
    } catch {
      // A text that was linted before has made a rule throw.
      suspicion = { rule: "a rule", isCaught: false };
    }
    if (suspicion?.isCaught) this.onCaught?.(suspicion.rule);
    if (suspicion && (suspicion.isCaught || this.#request.isFinal)) {
      this.#knowledge.staleness ??= suspicion;
    }
  }

  #pass(news: WorkerNews): void {
    this.hasRunCommand ||= news.event === "doubt" && news.doubt.kind === "command";
    if (news.event === "doubt") this.doubt ??= news.doubt;
    if (news.event === "env") this.variables.add(news.name);
    this.tell(news);
  }
}
