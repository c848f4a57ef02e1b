// Keeps a worker from giving an answer that a new process would not. See docs/freshness.md.
import { bypassingHooks } from "../hooks/file-system";
import { aroundLoad } from "../hooks/modules";
import { listenTo } from "../hooks/threads";
import type { Usage } from "../protocol/private";
import type { Impurity, FileText, Session, WorkerNews } from "../protocol/worker";
import type { InputKind } from "./inputs";
import { RecordedInputs } from "./recorded-inputs";
import { type Adapters, LINTING, SETUP, currentScope, within } from "./readers";
import { expireResolverCaches } from "./recorders/addons";
import type { Reading, RecorderNews, Sink } from "./recorders/reading";
import { findUnseenLoader, startRecorders } from "./recorders/recorders";
import { CHANNEL, type ThreadReport } from "./recorders/threads";
import { PRELOADED, SharedState } from "./shared-state";
import { StatelessCode } from "./stateless";
import { showUnsavedText, unsavedFile } from "./unsaved";

/** A lint that reads this many files is loading a program, and may take its time. */
const READS_OF_A_LOAD = 30;

export interface Lint extends FileText {
  /** Whether the parser has kept the text in a program, as of the lint's end. */
  hasProgram: () => boolean;
}

export interface Request {
  /** This is absent in a run over paths, where plugins see the disk as they do under ESLint. */
  source?: FileText;
  /** This is set for a result that is written or printed, which no audit can correct later. */
  session?: Session;
}

export class Freshness {
  /** These are called when cached answers no longer hold, except those of `onlyFile`. */
  readonly onChange: ((onlyFile: string | undefined) => void)[] = [];
  /** These are called when the setup has been unloaded, to drop all that was made from it. */
  readonly onReload: (() => void)[] = [];
  /** Lets a service exempt what its tool reads anew for each request. */
  isExempt?: Sink["isExempt"];
  /** This is called before each such read. */
  onExempt?: (kind: InputKind, path: string) => void;

  /** A tool that has adapters puts them here. */
  adapters: Adapters = { withImports: [] };
  readonly stateless = new StatelessCode(process.cwd());
  readonly inputs: RecordedInputs;
  readonly shared: SharedState;
  /** The names of the variables that have been read. */
  readonly variables = new Set<string>();
  /** This records at once all that other threads have reported so far. */
  readonly drainThreads: () => void;
  /** The first input that cannot be followed. */
  untracked?: string;
  /** Set when only a new process can give the request in progress its result. */
  needsNewProcess = false;
  request: Request = {};
  /** Whether this setup has linted anything. */
  hasLinted = false;
  /** Whether it had linted nothing when the request in progress began. */
  isNew = true;

  /** The undeclared code and untracked inputs of this setup, each under its JSON. */
  readonly impurities = new Map<string, Impurity>();

  readonly #findDeadHook: () => Promise<string | undefined>;
  /** The only session that an impurity has taken part in, or `null` if there were several. */
  #servedSession?: string | null;
  /** Whether an impurity could have changed a cached fix. */
  #affectsResults = false;
  #hasThread = false;
  #reads = 0;
  /** The revision of the loaded modules at which their loaders were last checked. */
  #revisionSeen?: number;
  #reasonToReload?: string;

  constructor(
    private readonly tell: (news: WorkerNews) => void,
    onWatchedChange: () => void,
  ) {
    this.inputs = new RecordedInputs(tell, (file) => this.#announce(file), onWatchedChange);
    this.drainThreads = listenTo<ThreadReport>(CHANNEL, (report) => {
      if ("event" in report) return this.#receive(report, true);
      const reading = { reader: report.reader, isOfDisk: true, outlastsReload: true };
      bypassingHooks(() => this.inputs.record(report.input, reading));
    });
    this.shared = new SharedState();
    showUnsavedText();
    // Node keeps a module until the next reload, even one that a rule loads late.
    aroundLoad((load) => within(SETUP, load));
    this.#findDeadHook = startRecorders({
      depend: (key, reading) => {
        const isSource = key.kind === "content" && currentScope().isLinting;
        if (isSource && ++this.#reads % READS_OF_A_LOAD === 0)
          tell({ event: "loading", loading: true });
        this.inputs.record(key, reading);
      },
      tell: (news) => this.#receive(news, false),
      isInTable: (file) =>
        PRELOADED.has(file) ||
        (this.stateless.isDeclared(file) && !this.stateless.isDeclaredByProject(file)),
      isExempt: (kind, path) => {
        const isExempt = this.isExempt?.(kind, path) ?? false;
        if (isExempt) this.onExempt?.(kind, path);
        return isExempt;
      },
    });
  }

  /** Whether going on with the request in progress is a waste, as it will be done again. */
  get isAnswerLost(): boolean {
    return this.needsNewProcess || (this.inputs.staleness !== undefined && !this.isNew);
  }

  /** Whether the request in progress may take an answer that was worked out for an earlier one. */
  get mayReuseAnswers(): boolean {
    const { session } = this.request;
    const matters = session?.isAmongOthers
      ? this.impurities.size > 0
      : session && this.#affectsResults;
    return !this.untracked && !matters;
  }

  get usage(): Pick<Usage, "inputs" | "checkTime" | "isUsedUp"> {
    const { entries, checkTime } = this.inputs;
    const isUsedUp = this.#affectsResults && this.#servedSession !== undefined;
    return { inputs: entries.length, checkTime, isUsedUp };
  }

  /** This must run after keg's own hooks are in place, and before any of the project's code. */
  async begin(): Promise<void> {
    this.#noteDeadHook(await this.#findDeadHook());
    // No session has been served yet, so the first one still gets this process.
    this.#servedSession = undefined;
    this.shared.begin();
  }

  /** Whether the plugins see nothing but the disk while this is linted. */
  isOfDisk(source: FileText): boolean {
    return source.file.startsWith("/") && (!this.request.source || this.inputs.isSaved(source));
  }

  dependOn(file: string, reading?: Reading): void {
    bypassingHooks(() => this.inputs.record({ kind: "content", path: file }, reading));
  }

  /** Lets the current request end with the setup as it is. */
  reloadAfterRequest(reason: string): void {
    this.#reasonToReload = reason;
  }

  /** Checks the inputs between two requests. `inputs.staleness` then tells if a worker can go on. */
  check(): void {
    this.drainThreads();
    this.inputs.beginCheck()();
    this.#reload();
  }

  /**
   * Gives whether code that may keep state can run now. If it `affectsResult`, a session may use it
   * only in a process where it has served no other session.
   */
  allow(impurity: Impurity, affectsResult: boolean): boolean {
    const { session } = this.request;
    const id = session?.id ?? null;
    const isFirstSession =
      id !== null && (this.#servedSession === undefined || this.#servedSession === id);
    const key = JSON.stringify(impurity);
    if (!this.impurities.has(key)) this.tell({ event: "impurity", impurity });
    this.impurities.set(key, impurity);
    this.#affectsResults ||= affectsResult;
    if (session && affectsResult && (!isFirstSession || session.isAmongOthers))
      this.needsNewProcess = true;
    this.#servedSession = isFirstSession && !this.needsNewProcess ? id : null;
    return !this.needsNewProcess;
  }

  /** Gives the outcome of `work`, or nothing if only a new worker's can be trusted. */
  async serve<T>(request: Request, work: () => Promise<T>): Promise<T | undefined> {
    [this.request, this.needsNewProcess, this.inputs.checkTime] = [request, false, 0];
    this.drainThreads();
    if (this.#reasonToReload)
      this.inputs.markStale({ reason: this.#reasonToReload, canReload: true });
    if (this.untracked && !this.allow({ kind: "untracked", name: this.untracked }, true)) return;
    const outcome = await this.#attempt(work);
    if (outcome !== undefined || this.needsNewProcess || !this.#reload()) return outcome;
    return this.#attempt(work);
  }

  async #attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
    const { inputs } = this;
    const { source, session } = this.request;
    [this.isNew, this.#reads] = [!this.hasLinted, 0];
    if (inputs.staleness) return undefined;
    expireResolverCaches();
    this.adapters.beginRequest?.();

    // If a parallel check finds a change, the work is repeated, which stateful code would notice.
    const checksInParallel =
      inputs.canCheckInParallel && !this.isNew && source && !session?.isFresh;
    const endCheck = inputs.beginCheck();
    if (checksInParallel) inputs.checkLikeliest();
    else endCheck();
    if (inputs.staleness) return undefined;
    // In other cases the text is shown later, and only if no cache has its answer.
    if (this.isNew || !source) inputs.show(source);
    if (inputs.staleness) return undefined;

    let outcome = await work();
    if (checksInParallel && endCheck() && !inputs.staleness) {
      this.#markAsUsed();
      expireResolverCaches();
      outcome = await work();
    }
    this.drainThreads();
    if (this.isNew && this.#revisionSeen !== this.stateless.revision) {
      this.#revisionSeen = this.stateless.revision;
      this.#noteDeadHook(findUnseenLoader(PRELOADED, (file) => inputs.hasRead(file)));
    }
    setImmediate(() => inputs.tidy());
    // A setup's first answer counts even if it changes an input, as it would in a new process.
    return this.isAnswerLost ? undefined : outcome;
  }

  /** Unloads the config and its plugins, for the next work to load anew. False if that is not safe. */
  #reload(): boolean {
    const { stateless, shared } = this;
    const { staleness } = this.inputs;
    if (!staleness?.canReload) return false;
    const obstacle = this.untracked ?? shared.findLeftover();
    if (obstacle) this.inputs.markStale({ ...staleness, canReload: false, obstacle });
    if (obstacle) return false;

    shared.unloadSetup(this.adapters.withTypes?.name);
    this.tell({ event: "reloaded", cause: staleness });
    this.adapters.reload?.();
    stateless.forgetSetup();
    this.inputs.forgetSetup();
    this.impurities.clear();
    // What the setup has stored on the objects of ESLint or TypeScript outlasts a reload.
    this.#markAsUsed();
    [this.hasLinted, this.#affectsResults, this.#reasonToReload] = [false, false, undefined];
    this.#announce(undefined);
    for (const listener of this.onReload) listener();
    return true;
  }

  /** Runs `action` as the lint of a text. `isShown` if plugins see that text in place of the file's. */
  lint<T>(lint: Lint, action: (isShown: boolean) => T): T | undefined {
    const { inputs } = this;
    const { file, text, hasProgram } = lint;
    const isShown = this.request.source !== undefined && file.startsWith("/");
    // Within a run over paths a program keeps each fixed text, as it does under ESLint.
    if (isShown || unsavedFile()) inputs.show(isShown ? { file, text } : undefined);
    if (this.isAnswerLost) return undefined;

    this.hasLinted = true;
    return within(LINTING, () => {
      const result = action(isShown);
      // The parser was handed the text, so it never read the file, and yet it keeps it.
      if (hasProgram() && !inputs.hasOwner(file)) this.dependOn(file, { reader: "its parser" });
      if (!isShown && hasProgram() && !inputs.isSaved(lint)) inputs.invalidateContent(file);
      return result;
    });
  }

  #announce(onlyFile: string | undefined): void {
    for (const listener of this.onChange) listener(onlyFile);
  }

  #markAsUsed(): void {
    if (this.#servedSession !== undefined) this.#servedSession = null;
  }

  #noteDeadHook(name: string | undefined): void {
    if (name) this.#receive({ event: "impurity", impurity: { kind: "hook", name } }, false);
  }

  #receive(news: RecorderNews, isFromThread: boolean): void {
    if (news.event === "leftover") {
      this.#hasThread ||= news.name === "a thread";
      if (!isFromThread) this.shared.note(news.name);
    } else if (news.event === "load") {
      // If the setup has started no thread, the report is a custom loader's, about its own modules.
      if (isFromThread ? !this.#hasThread : PRELOADED.has(news.file)) return;
      this.stateless.noteLoad(news.file, isFromThread || currentScope().isLinting, news.source);
    } else if (news.event === "impurity") {
      this.untracked ??= news.impurity.name;
      this.allow(news.impurity, this.request.session?.isAmongOthers === true);
    } else {
      this.variables.add(news.name);
      this.tell(news);
    }
  }
}
