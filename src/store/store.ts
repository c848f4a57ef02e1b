// A worker's side of the store of answers. See docs/store.md.
import type { Freshness } from "../freshness/freshness";
import { forgetResolutions } from "../freshness/resolutions";
import { bypassingHooks } from "../hooks/file-system";
import { BUILD } from "../programs";
import type { Environment } from "../protocol/public";
import type { WorkerSpec } from "../protocol/worker";
import { type InputSet, isUnchanged } from "./input-set";
import { isStoreOff, prepareDirectory, pruneStore, storeDirectory } from "./directory";
import { InputSetBuilder } from "./input-set-builder";
import { type Room, CacheFile } from "./cache-file";
import type { Answer } from "./cache-format";
import { UsedInputs } from "./used-inputs";

/** A long run saves this often, unless that would take over a twentieth of its time. */
const SAVE_INTERVAL = 250;
const SAVE_FACTOR = 20;
const PAUSE_AFTER_FAILURE = 60_000;
const USUAL_ROOM: Room = { total: 4, perHash: 2 };

/** An answer whose input set has yet to be made. That is done for many at once. */
export interface PendingEntry extends Pick<Answer, "key" | "hash" | "variant" | "file" | "value"> {
  inputsFrom: (builder: InputSetBuilder) => InputSet;
  /** `isAsOnDisk` is false if the program had a text that the disk lacks. */
  types?: { signature?: string; isAsOnDisk: boolean };
  room?: Room;
}

export class Store {
  /** Hashes of what this worker has printed, and may not print twice. */
  readonly printed = new Set<string>();
  /** The variables of the current request's caller. */
  env: Environment = {};
  readonly used: UsedInputs;
  /** How many answers this worker has kept. */
  kept = 0;

  readonly #name: string;
  readonly #project: string;
  #cacheFile?: CacheFile;
  /** Whether each input set holds, by its id, as of the current request. */
  readonly #checked = new Map<string, boolean>();
  #isOpen = false;
  #needsPrints = false;
  #pendingEntries: PendingEntry[] = [];
  #unsavedSince = 0;
  #nextSave = 0;
  #nextTry = 0;
  #timer?: NodeJS.Timeout;

  constructor(
    { program, install, cwd }: WorkerSpec,
    private readonly freshness: Freshness,
  ) {
    const tools = [program, install.directory, install.pnp, install.version];
    const node = [process.execPath, process.version, process.arch];
    this.#name = JSON.stringify([BUILD, ...node, ...process.execArgv, ...tools, cwd]);
    this.#project = cwd;
    this.used = new UsedInputs(freshness);
    // A pending entry was made from the inputs as they were.
    freshness.onChange.push(() => (this.#pendingEntries = []));
  }

  /** Why this worker cannot store its answers, if that is so. */
  get whyNotKeeping(): string | undefined {
    if (isStoreOff(this.env)) return "KEG_CACHE is 0";
    if (!this.#open()) return `${storeDirectory(this.env) ?? "HOME"} cannot be written to`;
    const { untracked } = this.freshness;
    return untracked && `the setup has used ${untracked}, which keg cannot follow`;
  }

  get isKeeping(): boolean {
    return this.whyNotKeeping === undefined;
  }

  /** `needsPrints` is set if what plugins print is part of the answer. */
  beginRequest(env: Environment, needsPrints: boolean): void {
    this.#commit();
    [this.env, this.#needsPrints, this.#isOpen] = [env, needsPrints, false];
    this.#checked.clear();
  }

  /** The answers whose input sets hold, the latest first. Their types are left to the caller. */
  find(key: string, hash = ""): Answer[] {
    const answers = this.freshness.untracked ? [] : (this.#open()?.at(key) ?? []);
    return answers.filter((answer) => answer.hash === hash && this.holds(answer.inputSet));
  }

  holds(inputSet: InputSet): boolean {
    if (this.#checked.size === 0) bypassingHooks(forgetResolutions);
    try {
      return bypassingHooks(() => this.#check(inputSet));
    } catch {
      // The imports go deeper than the call stack, so the file is linted again.
      return false;
    }
  }

  #check({ id, inputs, parts }: InputSet): boolean {
    // What has been printed changes within a request, so this part of the result is not kept.
    const isUnprinted = ({ kind, value }: InputSet["inputs"][number]): boolean =>
      kind === "printed" && !this.printed.has(value);
    if (this.#needsPrints && inputs.some(isUnprinted)) return false;
    const holds =
      this.#checked.get(id) ??
      (inputs.every((each) => isUnchanged(each, this.env)) &&
        parts.every((part) => this.#check(part)));
    if (holds && !this.#checked.has(id)) this.used.add(inputs);
    this.#checked.set(id, holds);
    return holds;
  }

  keep(pending: PendingEntry): void {
    if (!this.isKeeping) return;
    if (this.#pendingEntries.length === 0) this.#unsavedSince = performance.now();
    this.#pendingEntries.push(pending);
    this.kept++;
  }

  /** Takes in what other workers have saved since this request began. */
  refresh(): void {
    bypassingHooks(() => this.#cacheFile?.refresh());
  }

  /** Forgets the answers of the current request. */
  discard(): void {
    this.#pendingEntries = [];
  }

  save(): void {
    clearTimeout(this.#timer);
    const start = performance.now();
    this.#commit();
    if (!this.#cacheFile || this.#cacheFile.isSaved) return;
    const isSaved = bypassingHooks(() => this.#cacheFile?.save());
    bypassingHooks(() => pruneStore(this.env));
    const end = performance.now();
    this.#nextSave = end + SAVE_FACTOR * (end - start);
    if (!isSaved) [this.#cacheFile, this.#nextTry] = [undefined, end + PAUSE_AFTER_FAILURE];
  }

  /** A run over many files saves now and then, so that little is lost when it is cut short. */
  saveIfDue(): void {
    const due = Math.max(this.#nextSave, this.#unsavedSince + SAVE_INTERVAL);
    if (this.#pendingEntries.length > 0 && performance.now() >= due) this.save();
  }

  /** Saves after a reply has gone, unless another request has come by then. */
  saveSoon(isIdle: () => boolean): void {
    this.#commit();
    clearTimeout(this.#timer);
    if (this.#cacheFile?.isSaved !== false) return;
    const delay = Math.max(this.#nextSave - performance.now(), 0);
    this.#timer = setTimeout(() => isIdle() && this.save(), delay).unref();
  }

  /** A request that asks nothing of the store pays nothing for it. */
  #open(): CacheFile | undefined {
    if (this.#isOpen) return this.#cacheFile;
    this.#isOpen = true;
    const directory = isStoreOff(this.env) ? undefined : storeDirectory(this.env);
    return bypassingHooks(() => {
      const isUsable =
        directory && performance.now() >= this.#nextTry && prepareDirectory(directory);
      if (!isUsable) return (this.#cacheFile = undefined);
      if (this.#cacheFile?.directory !== directory)
        this.#cacheFile = new CacheFile(directory, this.#name, this.#project);
      this.#cacheFile.refresh();
      return this.#cacheFile;
    });
  }

  #commit(): void {
    if (this.#pendingEntries.length === 0) return;
    this.freshness.drainThreads();
    const pendingEntries = this.#pendingEntries.splice(0);
    if (this.freshness.inputs.staleness || this.freshness.needsNewProcess || !this.isKeeping)
      return;
    bypassingHooks(() => {
      const builder = new InputSetBuilder(this.freshness, this.env, this.printed);
      const time = Date.now();
      for (const { key, hash, variant, file, value, types, ...pending } of pendingEntries) {
        const inputSet = pending.inputsFrom(builder);
        const typed = types && {
          signature: types.signature,
          inputSet: types.isAsOnDisk ? builder.types : undefined,
        };
        const answer = { key, hash, variant, file, value, inputSet, types: typed, time };
        this.#cacheFile?.add(answer, pending.room ?? USUAL_ROOM);
      }
    });
  }
}
