// Keeps a worker from giving an answer that a new process would not. See docs/freshness.md.
import { bypassingHooks } from "../hooks/file-system";
import { aroundLoad } from "../hooks/modules";
import { listenTo } from "../hooks/threads";
import type { Usage } from "../protocol/private";
import type { Cause, Impurity, FileText, Session, WorkerNews } from "../protocol/worker";
import type { Adapters } from "./adapters";
import { RecordedInputs } from "./recorded-inputs";
import type { Entry } from "./input-table";
import { LINTING, SETUP, currentScope, within } from "./readers";
import type { Reading, RecorderNews, Sink } from "./recorders/reading";
import { Recorders } from "./recorders/recorders";
import { CHANNEL, type ThreadReport } from "./recorders/threads";
import { SharedState } from "./shared-state";
import { StatelessCode } from "./stateless";
import { showUnsavedText, unsavedFile } from "./unsaved";

/** A lint that reads this many files is loading a program, and may take its time. */
const READS_OF_A_LOAD = 30;

export interface Lint extends FileText {
  /** Whether the parser has kept the text in a program, as of the lint's end. */
  hasProgram: () => boolean;
}

export interface Request {
  /** Absent for a run over paths, whose plugins see the disk as they do under ESLint. */
  source?: FileText;
  /** Given for a result that lasts, which no audit can put right afterwards. */
  session?: Session;
}

export class Freshness {
  /** Told when remembered answers no longer hold, but for those of `onlyFile`. */
  readonly onChange: ((onlyFile: string | undefined) => void)[] = [];
  /** Told when the setup has been unloaded, and all that was made from it must go. */
  readonly onReload: (() => void)[] = [];
  /** Lets a service exempt what its tool reads anew for each request. */
  isPassing?: Sink["isPassing"];

  /** A tool that has adapters puts them here. */
  adapters: Adapters = { withImports: [] };
  readonly stateless = new StatelessCode(process.cwd());
  readonly shared: SharedState;
  /** The names of the variables that have been read. */
  readonly variables = new Set<string>();
  /** Takes in what other threads have read so far. */
  readonly hearThreads: () => void;
  /** The first input that cannot be followed. */
  untracked?: string;
  /** Set when only a new process can give the request in progress its result. */
  needsNewProcess = false;
  request: Request = {};
  /** Whether this setup has linted anything, and whether it had not before the request in progress. */
  hasLinted = false;
  isNew = true;

  readonly #recorded: RecordedInputs;
  readonly #recorders: Recorders;
  /** What keg cannot vouch for in this setup, each as JSON. */
  readonly impurities = new Set<string>();
  /** The one session that undeclared code or an untracked input has served, or `null` for several. */
  #soleSession?: string | null;
  /** Whether such code could have changed a remembered fix. */
  #bearsOnResults = false;
  #hasThread = false;
  #reads = 0;
  #reasonToReload?: string;

  constructor(
    private readonly tell: (news: WorkerNews) => void,
    onWatchedChange: () => void,
  ) {
    this.#recorded = new RecordedInputs({
      onWatchedChange,
      // With these the daemon can tell that a hung or crashed worker's cause was mended.
      onSetupInput: (input) => tell({ event: "setup", input }),
      onDiskChange: (onlyFile) => this.onChange.forEach((listener) => listener(onlyFile)),
      onNews: () => tell({ event: "changed" }),
      hasWritten: (path) => this.#recorders.files.hasWritten(path),
      isOwnCache: (path) => this.#recorders.files.isOwnCache(path),
    });
    this.hearThreads = listenTo<ThreadReport>(CHANNEL, (report) => {
      if ("event" in report) return this.#hear(report, true);
      const reading = { reader: report.reader, isOfDisk: true, outlastsReload: true };
      bypassingHooks(() => this.#recorded.record(report.input, reading));
    });
    this.shared = new SharedState();
    showUnsavedText();
    // Node keeps a module until the next reload, even one that a rule loads late.
    aroundLoad((load) => within(SETUP, load));
    this.#recorders = new Recorders({
      depend: (question, reading) => {
        const isSource = question.kind === "content" && currentScope().isLinting;
        if (isSource && ++this.#reads % READS_OF_A_LOAD === 0)
          tell({ event: "loading", loading: true });
        this.#recorded.record(question, reading);
      },
      tell: (news) => this.#hear(news, false),
      isInTable: (file) =>
        this.shared.isPreloaded(file) ||
        (this.stateless.isDeclared(file) && !this.stateless.isDeclaredByProject(file)),
      isPassing: (kind, path) => this.isPassing?.(kind, path) ?? false,
    });
  }

  get staleness(): Cause | undefined {
    return this.#recorded.staleness;
  }

  /** Whether going on with the request in progress is a waste, as it will be done again. */
  get isAnswerLost(): boolean {
    return this.needsNewProcess || (this.staleness !== undefined && !this.isNew);
  }

  /** Whether the request in progress may take an answer that was worked out for an earlier one. */
  get mayReuseAnswers(): boolean {
    const { session } = this.request;
    const matters = session?.isAmongOthers
      ? this.impurities.size > 0
      : session && this.#bearsOnResults;
    return !this.untracked && !matters;
  }

  get usage(): Pick<Usage, "inputs" | "checkTime" | "isUsedUp"> {
    const { entries, checkTime } = this.#recorded;
    const isUsedUp = this.#bearsOnResults && this.#soleSession !== undefined;
    return { inputs: entries.length, checkTime, isUsedUp };
  }

  /** The inputs that stored answers can rest on. */
  get entries(): Entry[] {
    return this.#recorded.entries.filter(
      ({ input }) => !this.#recorders.files.isOwnCache(input.path),
    );
  }

  get areProgramsAsOnDisk(): boolean {
    return this.#recorded.areProgramsAsOnDisk;
  }

  /** To be awaited once keg's own hooks are in place, and before any of the project's code runs. */
  async begin(): Promise<void> {
    this.#noteDeadHook(await this.#recorders.findDeadHook());
    // No session has been served yet, so the first one still gets this process.
    this.#soleSession = undefined;
    this.shared.begin();
  }

  /** Whether the plugins see nothing but the disk while this is linted. */
  isOfDisk(source: FileText): boolean {
    return source.file.startsWith("/") && (!this.request.source || this.#recorded.isSaved(source));
  }

  /** Whether an adapter's package has read this file. */
  hasOwner(file: string): boolean {
    return this.#recorded.hasOwner(file);
  }

  dependOn(file: string, reading?: Reading): void {
    bypassingHooks(() => this.#recorded.record({ kind: "content", path: file }, reading));
  }

  markStale(cause: Cause): void {
    this.#recorded.markStale(cause);
  }

  /** Lets the current request end with the setup as it is. */
  reloadAfterRequest(reason: string): void {
    this.#reasonToReload = reason;
  }

  /** For between requests. `staleness` then tells if this worker can go on. */
  check(): void {
    this.hearThreads();
    this.#recorded.beginCheck()();
    this.#reload();
  }

  /**
   * For code that may keep state, before it runs. If it `bearsOnResult`, a lasting result counts
   * only from a process in which it has served no other session. Gives whether it may run.
   */
  admit(impurity: Impurity, bearsOnResult: boolean): boolean {
    const { session } = this.request;
    const id = session?.id ?? null;
    const isSole = id !== null && (this.#soleSession === undefined || this.#soleSession === id);
    const key = JSON.stringify(impurity);
    if (!this.impurities.has(key)) this.tell({ event: "impurity", impurity });
    this.impurities.add(key);
    this.#bearsOnResults ||= bearsOnResult;
    if (session && bearsOnResult && (!isSole || session.isAmongOthers)) this.needsNewProcess = true;
    this.#soleSession = isSole && !this.needsNewProcess ? id : null;
    return !this.needsNewProcess;
  }

  /** Gives the outcome of `work`, or nothing if only a new worker's can be trusted. */
  async serve<T>(request: Request, work: () => Promise<T>): Promise<T | undefined> {
    [this.request, this.needsNewProcess, this.#recorded.checkTime] = [request, false, 0];
    this.hearThreads();
    if (this.#reasonToReload) this.markStale({ reason: this.#reasonToReload, canReload: true });
    if (this.untracked && !this.admit({ kind: "untracked", name: this.untracked }, true)) return;
    const outcome = await this.#attempt(work);
    if (outcome !== undefined || this.needsNewProcess || !this.#reload()) return outcome;
    return this.#attempt(work);
  }

  async #attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
    const recorded = this.#recorded;
    const { source, session } = this.request;
    [this.isNew, this.#reads] = [!this.hasLinted, 0];
    if (this.staleness) return undefined;
    this.#recorders.beginRequest();
    this.adapters.beginRequest?.();

    // Work that was done on a wrong guess is done again, which code with a memory would notice.
    const checksBeside = recorded.canCheckBeside && !this.isNew && source && !session?.isFresh;
    const endCheck = recorded.beginCheck();
    if (checksBeside) recorded.checkLikeliest();
    else endCheck();
    if (this.staleness) return undefined;
    // Otherwise the text is shown only if it has to be linted, and was not remembered.
    if (this.isNew || !source) recorded.show(source);
    if (this.staleness) return undefined;

    let outcome = await work();
    if (checksBeside && endCheck() && !this.staleness) {
      this.#endSoleSession();
      this.#recorders.beginRequest();
      outcome = await work();
    }
    this.hearThreads();
    if (this.isNew)
      this.#noteDeadHook(Recorders.findUnseenLoader((file) => recorded.hasRead(file)));
    setImmediate(() => recorded.tidy());
    // A setup's first request goes as it would in a process of its own, whatever it sets off.
    return this.isAnswerLost ? undefined : outcome;
  }

  /** Unloads the config and its plugins, for the next work to load anew. False if that is not safe. */
  #reload(): boolean {
    const { staleness, stateless, shared } = this;
    if (!staleness?.canReload) return false;
    const obstacle = this.untracked ?? shared.findLeftover();
    if (obstacle) this.markStale({ ...staleness, canReload: false, obstacle });
    if (obstacle) return false;

    shared.unloadSetup(this.adapters.withTypes?.name);
    this.tell({ event: "reloaded", cause: staleness });
    this.adapters.reload?.();
    stateless.forgetSetup();
    this.#recorded.forgetSetup();
    this.impurities.clear();
    // What it has left on ESLint's or TypeScript's objects outlasts a reload.
    this.#endSoleSession();
    [this.hasLinted, this.#bearsOnResults, this.#reasonToReload] = [false, false, undefined];
    for (const listener of this.onChange) listener(undefined);
    for (const listener of this.onReload) listener();
    return true;
  }

  /** Runs `action` as the lint of a text. `isShown` if plugins see that text in place of the file's. */
  lint<T>(lint: Lint, action: (isShown: boolean) => T): T | undefined {
    const recorded = this.#recorded;
    const { file, text, hasProgram } = lint;
    const isShown = this.request.source !== undefined && file.startsWith("/");
    // Within a run over paths a program keeps each fixed text, as it does under ESLint.
    if (isShown || unsavedFile()) recorded.show(isShown ? { file, text } : undefined);
    if (this.isAnswerLost) return undefined;

    this.hasLinted = true;
    return within(LINTING, () => {
      const result = action(isShown);
      // The parser was handed the text, so it never read the file, and yet it keeps it.
      if (hasProgram() && !recorded.hasOwner(file)) this.dependOn(file, { reader: "its parser" });
      if (!isShown && hasProgram() && !recorded.isSaved(lint)) recorded.invalidateContent(file);
      return result;
    });
  }

  #endSoleSession(): void {
    if (this.#soleSession !== undefined) this.#soleSession = null;
  }

  #noteDeadHook(name: string | undefined): void {
    if (name) this.#hear({ event: "impurity", impurity: { kind: "hook", name } }, false);
  }

  #hear(news: RecorderNews, isFromThread: boolean): void {
    if (news.event === "leftover") {
      this.#hasThread ||= news.name === "a thread";
      if (!isFromThread) this.shared.note(news.name);
    } else if (news.event === "load") {
      // Without a thread of the setup's, it is that of a custom loader, which loads only itself.
      if (isFromThread ? !this.#hasThread : this.shared.isPreloaded(news.file)) return;
      this.stateless.noteLoad(news.file, isFromThread || currentScope().isLinting, news.source);
    } else if (news.event === "impurity") {
      this.untracked ??= news.impurity.name;
      this.admit(news.impurity, this.request.session?.isAmongOthers === true);
    } else {
      this.variables.add(news.name);
      this.tell(news);
    }
  }
}
