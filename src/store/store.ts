// A worker's side of the store of answers. See docs/store.md.
import type { Freshness } from "../freshness/freshness";
import { bypassingHooks } from "../hooks/file-system";
import { BUILD } from "../programs";
import type { Environment } from "../protocol/public";
import type { WorkerSpec } from "../protocol/worker";
import { type Basis, type Condition, Verdicts, basisOf, variablesCondition } from "./input-set";
import { isStoreOff, prepareDirectory, pruneStore, storeDirectory } from "./directory";
import { Grounds } from "./input-sets";
import { type Room, Shelf } from "./cache-file";
import type { Answer } from "./cache-format";

/** A long run saves this often, unless that would take over a twentieth of its time. */
const SAVE_INTERVAL = 250;
const SAVE_FACTOR = 20;
const PAUSE_AFTER_FAILURE = 60_000;
const USUAL_ROOM: Room = { total: 4, perInput: 2 };

/** An answer whose basis has yet to be made. That is done for many at once. */
export interface Draft extends Pick<Answer, "key" | "input" | "variant" | "file" | "value"> {
  /** Its file, or what it rests on. An answer that was stored before keeps the basis that it had. */
  restsOn: string | ((grounds: Grounds) => Basis[]) | Basis;
  /** `isAsOnDisk` unless the program had a text that the disk lacks. */
  types?: { signature?: string; isAsOnDisk: boolean };
  room?: Room;
}

export class Store {
  /** Hashes of what has been printed during this worker's lints. */
  readonly printed = new Set<string>();
  /** The caller's. */
  env: Environment = {};

  readonly #name: string;
  readonly #project: string;
  #shelf?: Shelf;
  #verdicts?: Verdicts;
  #isOpen = false;
  #needsPrints = false;
  #drafts: Draft[] = [];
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
    // A draft was made from the facts as they were.
    freshness.onChange.push(() => (this.#drafts = []));
  }

  /** Why nothing that this worker finds can be stored, if that is so. */
  get whyNotKeeping(): string | undefined {
    if (isStoreOff(this.env)) return "KEG_CACHE is 0";
    if (!this.#open()) return `${storeDirectory(this.env) ?? "HOME"} cannot be written to`;
    const { untracked } = this.freshness;
    return untracked && `the setup has used ${untracked}, which keg cannot follow`;
  }

  get isKeeping(): boolean {
    return this.whyNotKeeping === undefined;
  }

  /** `needsPrints` where what plugins print is part of the answer. */
  beginRequest(env: Environment, needsPrints: boolean): void {
    this.#seal();
    this.#unsavedSince = performance.now();
    [this.env, this.#needsPrints, this.#isOpen, this.#verdicts] = [
      env,
      needsPrints,
      false,
      undefined,
    ];
  }

  /** The answers whose bases hold, the latest first. Their types are left to the caller. */
  *find(key: string, input = ""): Generator<Answer, void, void> {
    for (const answer of this.freshness.untracked ? [] : (this.#open()?.at(key) ?? [])) {
      if (answer.input === input && this.holds(answer.basis)) yield answer;
    }
  }

  holds(basis: Basis): boolean {
    return bypassingHooks(() => {
      this.#verdicts ??= new Verdicts(
        this.env,
        (value) => !this.#needsPrints || this.printed.has(value),
      );
      try {
        return this.#verdicts.holds(basis);
      } catch {
        // Imports that go deeper than the call stack.
        return false;
      }
    });
  }

  keep(draft: Draft): void {
    if (this.isKeeping) this.#drafts.push(draft);
  }

  save(): void {
    clearTimeout(this.#timer);
    const start = (this.#unsavedSince = performance.now());
    this.#seal();
    if (!this.#shelf || this.#shelf.isSaved) return;
    const isSaved = bypassingHooks(() => this.#shelf?.save());
    bypassingHooks(() => pruneStore(this.env));
    const end = performance.now();
    [this.#unsavedSince, this.#nextSave] = [end, end + SAVE_FACTOR * (end - start)];
    if (!isSaved) [this.#shelf, this.#nextTry] = [undefined, end + PAUSE_AFTER_FAILURE];
  }

  /** For a run over many files, so that little is lost when it is cut short. */
  saveIfDue(): void {
    if (performance.now() >= Math.max(this.#nextSave, this.#unsavedSince + SAVE_INTERVAL))
      this.save();
  }

  /** For after a reply. */
  saveSoon(isIdle: () => boolean): void {
    this.#seal();
    clearTimeout(this.#timer);
    if (this.#shelf?.isSaved !== false) return;
    const delay = Math.max(this.#nextSave - performance.now(), 0);
    this.#timer = setTimeout(() => isIdle() && this.save(), delay).unref();
  }

  /** A request that asks nothing of the store pays nothing for it. */
  #open(): Shelf | undefined {
    if (this.#isOpen) return this.#shelf;
    this.#isOpen = true;
    const directory = isStoreOff(this.env) ? undefined : storeDirectory(this.env);
    return bypassingHooks(() => {
      const isUsable =
        directory && performance.now() >= this.#nextTry && prepareDirectory(directory);
      if (!isUsable) return (this.#shelf = undefined);
      if (this.#shelf?.directory !== directory)
        this.#shelf = new Shelf(directory, this.#name, this.#project);
      this.#shelf.refresh();
      return this.#shelf;
    });
  }

  #seal(): void {
    if (this.#drafts.length === 0) return;
    this.freshness.hearThreads();
    const drafts = this.#drafts.splice(0);
    if (this.freshness.staleness || this.freshness.needsNewProcess || !this.isKeeping) return;
    bypassingHooks(() => {
      const grounds = new Grounds(this.freshness);
      const variables = basisOf([variablesCondition(this.freshness.variables, this.env)]);
      for (const draft of drafts) {
        this.#shelf?.add(this.#answerFor(draft, grounds, [variables]), draft.room ?? USUAL_ROOM);
      }
    });
  }

  #answerFor(
    { key, input, variant, file, value, restsOn, types }: Draft,
    grounds: Grounds,
    shared: Basis[],
  ): Answer {
    const prints = [...this.printed].map((value): Condition => ({ kind: "printed", value }));
    let basis: Basis;
    if (typeof restsOn === "string") basis = basisOf(prints, [...shared, ...grounds.of(restsOn)]);
    else if (typeof restsOn === "function") basis = basisOf([], [...shared, ...restsOn(grounds)]);
    else basis = restsOn;
    const typed = types && {
      signature: types.signature,
      basis: types.isAsOnDisk ? grounds.types : undefined,
    };
    return { key, input, variant, file, value, basis, types: typed, time: Date.now() };
  }
}
