// What this worker's answers depend on, and whether that still holds. See docs/freshness.md.
import { basename, dirname } from "node:path";
import { type Change, type Fact, type FactKind, Facts, observe } from "../freshness/facts";
import { send } from "./link";
import { aroundLoad } from "../hooks/modules";
import { type Sink, recordDependencies } from "./recorder/dependencies";
import { recordEnvironment } from "./recorder/environment";
import { bypassingHooks } from "../hooks/file-system";
import { listenTo } from "../hooks/threads";
import { CHANNEL, type ThreadReport, preloadInThreads } from "./recorder/threads";
import { Watcher } from "./recorder/watcher";

/** A change to the setup needs a new worker. Sources are what parsers and rules read as they run. */
type Scope = "setup" | "sources";

/** A lint that reads this many files is loading a program, and may take its time. */
const READS_OF_A_LOAD = 30;
const EDITOR_FILE = /^\..*\.sw.$|~$|^4913$/;

export class Freshness {
  /** Brings caches up to date with changed sources. Returns false if only a new worker can. */
  onSourcesChanged: (changes: Change[]) => boolean = () => false;
  /** Lets a service exempt what its tool reads anew for each request. */
  accept: Sink["accept"];

  readonly #facts: Record<Scope, Facts> = { setup: new Facts(), sources: new Facts() };
  readonly #watcher: Watcher;
  readonly #hearThreads: () => void;
  #scope: Scope = "setup";
  #isStale = false;
  #sourceReads = 0;

  constructor(onWatchedChange: () => void) {
    this.#watcher = new Watcher((path) => this.#matters(path), onWatchedChange);
    this.#hearThreads = listenTo<ThreadReport>(CHANNEL, (report) => {
      if ("env" in report) send({ event: "env", name: report.env });
      else this.#add("setup", report.fact);
    });
    preloadInThreads();
    recordEnvironment((name) => send({ event: "env", name }));
    recordDependencies({
      isSetup: () => this.#scope === "setup",
      depend: (kind, path) => this.depend(kind, path),
      accept: (access, ...rest) => {
        const isSourceRead = access === "content" && this.#scope === "sources";
        if (isSourceRead && ++this.#sourceReads % READS_OF_A_LOAD === 0) {
          send({ event: "loading", loading: true });
        }
        return this.accept?.(access, ...rest) ?? true;
      },
    });
    // Node never forgets a module, even one that a rule loads late.
    aroundLoad((load) => this.within("setup", load));
  }

  depend(kind: FactKind, path: string): void {
    const scope = kind === "package" || kind === "packages" ? "setup" : this.#scope;
    if (this.#facts[scope].has(kind, path)) return;
    this.#add(
      scope,
      bypassingHooks(() => observe(kind, path)),
    );
  }

  within<T>(scope: Scope, action: () => T): T {
    const outer = this.#scope;
    this.#scope = scope;
    try {
      return action();
    } finally {
      this.#scope = outer;
    }
  }

  get isLoading(): boolean {
    return this.#scope === "setup";
  }

  /** Gives up on this worker: the request in hand goes to a new one. */
  markStale(): void {
    this.#isStale = true;
  }

  get isStale(): boolean {
    return this.#isStale;
  }

  /** Returns whether anything had changed. `isStale` then tells if this worker can go on. */
  check(): boolean {
    this.#hearThreads();
    this.#sourceReads = 0;
    this.#isStale ||= bypassingHooks(() => this.#facts.setup.refresh()).length > 0;
    if (this.#isStale) return true;
    const changes = bypassingHooks(() => this.#facts.sources.refresh());
    if (changes.length === 0) return false;
    this.#isStale = !this.within("sources", () => this.onSourcesChanged(changes));
    return true;
  }

  /** To be called before each reply, so that the daemon knows which variables it depended on. */
  collect(): void {
    this.#hearThreads();
    setImmediate(() => this.#watcher.update());
  }

  #add(scope: Scope, fact: Fact): void {
    this.#facts[scope].add(fact);
    this.#watcher.include(fact);
    // With these the daemon can tell that a hung or crashed worker's cause was mended.
    if (scope === "setup" && fact.kind === "content") send({ event: "setup", fact });
  }

  #matters(path: string): boolean {
    if (EDITOR_FILE.test(basename(path))) return false;
    return Object.values(this.#facts).some(
      (facts) =>
        facts.mentions(path) ||
        facts.has("listing", dirname(path)) ||
        facts.has("packages", dirname(path)),
    );
  }
}
