// What a worker's code has read, and whether it can be brought up to date.
import { dirname } from "node:path";
import { digest } from "../digest";
import { bypassingHooks } from "../hooks/file-system";
import type { Cause, FileText } from "../protocol/worker";
import { Checker } from "./checker";
import {
  type Change,
  type Fact,
  type Question,
  concernsNames,
  isInstalled,
  observe,
  surelyHolds,
} from "./inputs";
import { type Entry, Ledger } from "./input-table";
import { type Claimant, LINTING, currentScope, seesUnsavedText, within } from "./readers";
import { type Reading, nameOfReader } from "./recorders/reading";
import { forgetResolutions } from "./resolutions";
import { setUnsaved, unsavedFile, valueSeen } from "./unsaved";
import { Watcher } from "./watcher";

/** Equals no fact's value, so that the readers are told whatever the disk has. */
const UNSURE = "unsure";

export interface Listener {
  onWatchedChange(): void;
  /** Of a file that the setup has read. */
  onSetupFact(fact: Fact): void;
  /** With the file's name, if nothing has changed but one file's content. */
  onDiskChange(onlyFile: string | undefined): void;
  /** Someone else has changed a fact, and the worker lives on. */
  onNews(): void;
  hasWritten(path: string): boolean;
  isOwnCache(path: string): boolean;
}

export class Knowledge {
  /** Why the setup that is loaded can answer no more, once that is so. */
  staleness?: Cause;

  /** Milliseconds that this thread has spent on checks. */
  checkTime = 0;
  /** False once a program has been given a text that is neither on disk nor shown. */
  areProgramsAsOnDisk = true;

  readonly #checker = new Checker();
  readonly #watcher: Watcher;
  readonly #ledger = new Ledger((entry) => {
    this.#checker.note(entry);
    this.#watcher.include(entry.fact);
  });
  /** What the project's own setup has read: few, and the likeliest to be edited. */
  readonly #ownSetup: Entry[] = [];
  /** Entries whose readers may know an old value. */
  readonly #unsettled = new Set<Entry>();

  constructor(private readonly listener: Listener) {
    this.#watcher = new Watcher(
      (path) => this.#matters(path),
      () => listener.onWatchedChange(),
    );
  }

  get entries(): Entry[] {
    return this.#ledger.entries;
  }

  record(question: Question | Fact, { isOfDisk, reader, outlastsReload }: Reading = {}): void {
    const entry = this.#ledger.entryFor(question);
    const { fact } = entry;
    const { claimants } = currentScope();
    if (isOfDisk || !seesUnsavedText()) {
      // A changed install takes a new worker.
      entry.outlastsReload ||= outlastsReload || isInstalled(fact.path);
      if (entry.diskReader !== undefined) return;
      entry.diskReader = reader ?? nameOfReader(fact.path);
      this.#noteSetup(entry);
    } else {
      entry.seen ??= valueSeen(fact);
      for (const claimant of claimants) entry.claimants.add(claimant);
      if (claimants.length === 0) entry.lintReader ??= reader ?? nameOfReader(fact.path);
    }
  }

  #noteSetup(entry: Entry): void {
    if (!/^(content|manifest)$/.test(entry.fact.kind) || isInstalled(entry.fact.path)) return;
    this.#ownSetup.push(entry);
    this.listener.onSetupFact(entry.fact);
  }

  /** The first cause stands, unless a later one rules out a reload. */
  markStale(cause: Cause): void {
    if (!this.staleness || (this.staleness.canReload && !cause.canReload)) this.staleness = cause;
  }

  /** For a reload: drops what only the unloaded modules had read, and updates the others. */
  forgetSetup(): void {
    this.staleness = undefined;
    this.#ownSetup.length = 0;
    this.#ledger.retain((entry) => {
      for (const each of entry.claimants) if (!each.survivesReload) entry.claimants.delete(each);
      entry.lintReader = undefined;
      if (entry.claimants.size === 0) entry.seen = undefined;
      if (entry.outlastsReload) this.#noteSetup(entry);
      else entry.diskReader = undefined;
      return entry.outlastsReload || entry.claimants.size > 0;
    });
    this.#catchUp();
  }

  hasRead(file: string): boolean {
    return this.#ledger.at(file).length > 0;
  }

  isClaimed(file: string): boolean {
    return this.#ledger
      .at(file)
      .some((each) => each.fact.kind === "content" && each.claimants.size > 0);
  }

  /** Whether this is the file's text, as far as this worker knows the disk. */
  isSaved({ file, text }: FileText): boolean {
    const known = this.#ledger.at(file).find(({ fact }) => fact.kind === "content")?.fact;
    const { value } = known ?? bypassingHooks(() => observe({ kind: "content", path: file }));
    return value === digest(text);
  }

  /** For a file whose readers were given a text that the disk may never have. */
  doubtContent(file: string): void {
    this.areProgramsAsOnDisk = false;
    for (const entry of this.#ledger.at(file)) {
      if (entry.fact.kind !== "content" || entry.seen === undefined) continue;
      entry.seen = UNSURE;
      this.#unsettled.add(entry);
    }
  }

  /** From now on `source` is the only text that differs from the disk. */
  show(source: FileText | undefined): void {
    for (const path of setUnsaved(source)) {
      for (const entry of this.#ledger.at(path)) this.#unsettled.add(entry);
    }
    this.#catchUp();
  }

  /** Whether a check is worth running beside the work, on the guess that it will find nothing. */
  get canCheckBeside(): boolean {
    return this.#checker.hasThread && !this.#watcher.hasNews;
  }

  /** Checks what is likeliest to have changed. */
  checkLikeliest(): void {
    const likeliest = [...this.#ownSetup, ...this.#ledger.at(unsavedFile() ?? "")];
    this.#takeIn(() => likeliest.filter(({ fact }) => !surelyHolds(fact)));
  }

  /** Gives a function that ends the check, and gives whether anything had changed. */
  beginCheck(): () => boolean {
    const end = bypassingHooks(() => this.#checker.begin(this.#ledger.entries));
    return () => this.#takeIn(end);
  }

  /** Work that can wait until a reply has gone. */
  tidy(): void {
    bypassingHooks(() => {
      this.#watcher.update();
      this.#checker.prepare(this.#ledger.entries);
    });
  }

  #takeIn(findSuspects: () => Entry[]): boolean {
    const start = performance.now();
    const changed = bypassingHooks(() => {
      const suspects = findSuspects();
      forgetResolutions();
      return this.#ledger.renew(suspects);
    }).filter(({ fact }) => !this.listener.isOwnCache(fact.path));
    this.checkTime += performance.now() - start;
    if (changed.length === 0) return false;

    const [{ fact: first }] = changed as [Entry];
    const isOneContent = changed.length === 1 && first.kind === "content";
    this.listener.onDiskChange(isOneContent ? first.path : undefined);
    for (const entry of changed) {
      const { diskReader: reader, fact } = entry;
      const canReload = !entry.outlastsReload;
      if (reader !== undefined) this.markStale({ path: fact.path, reader, canReload });
      this.#unsettled.add(entry);
    }
    if (!this.staleness) this.#catchUp();
    // A lint that editors made because of the worker's own write would write again, without end.
    const isNews = changed.some(({ fact }) => !this.listener.hasWritten(fact.path));
    if (this.staleness) this.staleness.isNews ||= isNews;
    else if (isNews) this.listener.onNews();
    return true;
  }

  /** Tells the adapters what has changed. A reader without one makes the setup stale. */
  #catchUp(): void {
    const changes = new Map<Claimant, Change[]>();
    for (const entry of this.#unsettled) {
      const { fact, seen: before, lintReader, claimants } = entry;
      if (before === undefined) continue;
      const after = bypassingHooks(() => valueSeen(fact));
      if (after === before) continue;
      const { kind, path } = fact;
      entry.seen = after;
      if (lintReader !== undefined) this.markStale({ path, reader: lintReader, canReload: true });
      for (const claimant of claimants) {
        const own = changes.get(claimant) ?? [];
        own.push({ kind, path, before, after });
        changes.set(claimant, own);
      }
    }
    this.#unsettled.clear();
    this.areProgramsAsOnDisk = true;
    for (const [claimant, own] of changes) {
      const kept = within(LINTING, () => claimant.forget(own));
      const canReload = !claimant.survivesReload;
      if (kept) this.markStale({ path: kept.path, reader: claimant.name, canReload });
    }
  }

  #matters(path: string): boolean {
    return (
      this.#ledger.at(path).length > 0 ||
      this.#ledger.at(dirname(path)).some(({ fact }) => concernsNames(fact.kind)) ||
      this.#ledger.entries.some(({ fact }) => fact.resolution && fact.value.includes(path))
    );
  }
}
