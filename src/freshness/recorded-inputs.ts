// What a worker's code has read, and whether it can be brought up to date.
import { dirname } from "node:path";
import { digest } from "../digest";
import { bypassingHooks } from "../hooks/file-system";
import type { Cause, FileText, WorkerNews } from "../protocol/worker";
import { Checker } from "./checker";
import {
  type Change,
  type Input,
  type InputKey,
  concernsNames,
  isInstalled,
  observe,
  surelyHolds,
} from "./inputs";
import { type Entry, InputTable } from "./input-table";
import { type CacheOwner, LINTING, currentScope, seesUnsavedText, within } from "./readers";
import { hasWritten, isOwnCache } from "./recorders/files";
import { type Reading, nameOfReader } from "./recorders/reading";
import { forgetResolutions } from "./resolutions";
import { setUnsaved, unsavedFile, valueSeen } from "./unsaved";
import { Watcher } from "./watcher";

/** This equals no input's value, so the readers are told of a change whatever the disk has. */
const UNSURE = "unsure";

export class RecordedInputs {
  /** Why the setup that is loaded can answer no more, once that is so. */
  staleness?: Cause;

  /** Milliseconds that this thread has spent on checks. */
  checkTime = 0;
  /** False once a program has been given a text that is neither on disk nor shown. */
  areProgramsAsOnDisk = true;

  readonly #checker = new Checker();
  readonly #watcher: Watcher;
  readonly #table = new InputTable((entry) => {
    this.#checker.unsent.add(entry);
    this.#watcher.include(entry.input);
  });
  /** The project's own configs and plugins, which are few and the likeliest to be edited. */
  readonly #ownSetup: Entry[] = [];
  /** Entries whose readers may know an old value. */
  readonly #outdated = new Set<Entry>();

  /** `onDiskChange` is given the file's name if nothing has changed but one file's content. */
  constructor(
    private readonly tell: (news: WorkerNews) => void,
    private readonly onDiskChange: (onlyFile: string | undefined) => void,
    onWatchedChange: () => void,
  ) {
    this.#watcher = new Watcher((path) => this.#matters(path), onWatchedChange);
  }

  get entries(): Entry[] {
    return this.#table.entries;
  }

  record(key: InputKey | Input, { isOfDisk, reader, outlastsReload }: Reading = {}): void {
    const entry = this.#table.entryFor(key);
    const { input } = entry;
    const { owners } = currentScope();
    if (isOfDisk || !seesUnsavedText()) {
      // A changed install takes a new worker.
      entry.outlastsReload ||= outlastsReload || isInstalled(input.path);
      if (entry.diskReader !== undefined) return;
      entry.diskReader = reader ?? nameOfReader(input.path);
      this.#noteSetup(entry);
    } else {
      entry.seen ??= valueSeen(input);
      for (const owner of owners) entry.owners.add(owner);
      if (owners.length === 0) entry.lintReader ??= reader ?? nameOfReader(input.path);
    }
  }

  #noteSetup(entry: Entry): void {
    if (!/^(content|manifest)$/.test(entry.input.kind) || isInstalled(entry.input.path)) return;
    this.#ownSetup.push(entry);
    // With these the daemon can tell when the cause of a hang or a crash has been mended.
    this.tell({ event: "setup", input: entry.input });
  }

  /** The first cause stands, unless a later one rules out a reload. */
  markStale(cause: Cause): void {
    if (!this.staleness || (this.staleness.canReload && !cause.canReload)) this.staleness = cause;
  }

  /** Drops what only the unloaded modules had read, and updates the readers that stay loaded. */
  forgetSetup(): void {
    this.staleness = undefined;
    this.#ownSetup.length = 0;
    this.#table.retain((entry) => {
      for (const each of entry.owners) if (!each.survivesReload) entry.owners.delete(each);
      entry.lintReader = undefined;
      if (entry.owners.size === 0) entry.seen = undefined;
      if (entry.outlastsReload) this.#noteSetup(entry);
      else entry.diskReader = undefined;
      return entry.outlastsReload || entry.owners.size > 0;
    });
    this.#notifyReaders();
  }

  hasRead(file: string): boolean {
    return this.#table.at(file).length > 0;
  }

  /** Whether a package that has an adapter has read this file. */
  hasOwner(file: string): boolean {
    return Boolean(this.#contentOf(file)?.owners.size);
  }

  /** Whether this is the file's text, as far as this worker knows the disk. */
  isSaved({ file, text }: FileText): boolean {
    const known = this.#contentOf(file)?.input;
    const { value } = known ?? bypassingHooks(() => observe({ kind: "content", path: file }));
    return value === digest(text);
  }

  /** Notes that the readers of a file were given a text that the disk may never have. */
  invalidateContent(file: string): void {
    this.areProgramsAsOnDisk = false;
    const entry = this.#contentOf(file);
    if (entry?.seen === undefined) return;
    entry.seen = UNSURE;
    this.#outdated.add(entry);
  }

  #contentOf(file: string): Entry | undefined {
    return this.#table.at(file).find(({ input }) => input.kind === "content");
  }

  /** From now on `source` is the only text that differs from the disk. */
  show(source: FileText | undefined): void {
    for (const path of setUnsaved(source)) {
      for (const entry of this.#table.at(path)) this.#outdated.add(entry);
    }
    this.#notifyReaders();
  }

  /** Whether a check is worth running beside the work, on the guess that it will find nothing. */
  get canCheckInParallel(): boolean {
    return this.#checker.thread !== undefined && !this.#watcher.hasNews;
  }

  /** Checks what is likeliest to have changed. */
  checkLikeliest(): void {
    const likeliest = [...this.#ownSetup, ...this.#table.at(unsavedFile() ?? "")];
    this.#applyChanges(() => likeliest.filter(({ input }) => !surelyHolds(input)));
  }

  /** Gives a function that ends the check, and gives whether anything had changed. */
  beginCheck(): () => boolean {
    const end = bypassingHooks(() => this.#checker.begin(this.#table.entries));
    return () => this.#applyChanges(end);
  }

  /** Updates the watchers and the second thread, which can wait until a reply has gone. */
  tidy(): void {
    bypassingHooks(() => {
      this.#watcher.update();
      this.#checker.prepare(this.#table.entries);
    });
  }

  #applyChanges(findCandidates: () => Entry[]): boolean {
    const start = performance.now();
    const candidates = bypassingHooks(findCandidates);
    forgetResolutions();
    const renewed = bypassingHooks(() => this.#table.renew(candidates));
    const changed = renewed.filter(({ input }) => !isOwnCache(input.path));
    this.checkTime += performance.now() - start;
    if (changed.length === 0) return false;

    const [{ input: first }] = changed as [Entry];
    const isOneContent = changed.length === 1 && first.kind === "content";
    this.onDiskChange(isOneContent ? first.path : undefined);
    for (const entry of changed) {
      const { diskReader: reader, input } = entry;
      const canReload = !entry.outlastsReload;
      if (reader !== undefined) this.markStale({ path: input.path, reader, canReload });
      this.#outdated.add(entry);
    }
    if (!this.staleness) this.#notifyReaders();
    // If the worker's own write made editors lint again, that lint would write again, without end.
    const isNews = changed.some(({ input }) => !hasWritten(input.path));
    if (this.staleness) this.staleness.isNews ||= isNews;
    else if (isNews) this.tell({ event: "changed" });
    return true;
  }

  /** Tells the adapters what has changed. A reader without one makes the setup stale. */
  #notifyReaders(): void {
    const changes = new Map<CacheOwner, Change[]>();
    for (const entry of this.#outdated) {
      const { input, seen: before, lintReader, owners } = entry;
      if (before === undefined) continue;
      const after = bypassingHooks(() => valueSeen(input));
      if (after === before) continue;
      const { kind, path } = input;
      entry.seen = after;
      if (lintReader !== undefined) this.markStale({ path, reader: lintReader, canReload: true });
      for (const owner of owners) {
        const own = changes.get(owner) ?? [];
        own.push({ kind, path, before, after });
        changes.set(owner, own);
      }
    }
    this.#outdated.clear();
    this.areProgramsAsOnDisk = true;
    for (const [owner, own] of changes) {
      const kept = within(LINTING, () => owner.forget(own));
      const canReload = !owner.survivesReload;
      if (kept) this.markStale({ path: kept.path, reader: owner.name, canReload });
    }
  }

  #matters(path: string): boolean {
    return (
      this.#table.at(path).length > 0 ||
      this.#table.at(dirname(path)).some(({ input }) => concernsNames(input.kind)) ||
      this.#table.entries.some(({ input }) => input.resolution && input.value.includes(path))
    );
  }
}
