// One adapter at work: how it claims reads, and how it has its package forget them.
import type { Rule } from "eslint";
import { callingFiles } from "../../hooks/call-stack";
import type { Change, Question } from "../facts";
import { type Claimant, type Scope, currentScope, within } from "../readers";
import { type Adapter, isSourceChange } from "./adapter";
import { ImportGraph } from "./import-graph";

export type CreateAdapter = (keg: Adapted) => Adapter;

/** `edited` has the files that have changed, unless anything else has changed too. */
type Reset = (edited: string[] | undefined) => boolean | void;
type AnyFunction = (this: unknown, ...args: never[]) => unknown;

/** Runs each call of a function in the scope that `choose` makes of its caller's. */
function scoped<F extends AnyFunction>(action: F, choose: (outer: Scope) => Scope): F {
  return function (this: unknown, ...args: never[]) {
    return within(choose(currentScope()), () => action.apply(this, args));
  } as F;
}

export class Adapted implements Claimant {
  readonly adapter: Adapter;
  /** The directories of the packages that it has patched. */
  readonly roots = new Set<string>();
  /** Set where it meets what it does not know. All its reads then count as those of unknown code. */
  hasSteppedAside = false;
  /** Time that its package has spent on building programs, for :KegProfile. */
  milliseconds = 0;
  readonly imports = new ImportGraph();
  readonly #resets: Reset[] = [];

  constructor(
    create: CreateAdapter,
    /** Records that the running code has a file's text, although it has not read it. */
    readonly dependOn: (file: string) => void,
  ) {
    this.adapter = create(this);
  }

  get name(): string {
    return this.adapter.patches[0]?.package ?? "";
  }

  get isActive(): boolean {
    return this.roots.size > 0 && !this.hasSteppedAside;
  }

  /** Whether its package stays loaded, with all that it has read, when the setup is reloaded. */
  get survivesReload(): boolean {
    return this.adapter.witnesses !== undefined;
  }

  get isClaiming(): boolean {
    return currentScope().claimants.includes(this);
  }

  /** What this function reads, this adapter can have forgotten. */
  claiming<F extends AnyFunction>(action: F): F {
    return scoped(action, (outer) => ({ ...outer, claimants: [this] }));
  }

  /** For a function that calls code which is not the package's, such as a parser. */
  disowning<F extends AnyFunction>(action: F): F {
    return scoped(action, (outer) => ({ ...outer, claimants: [] }));
  }

  /** Claims what a plugin's rules read. */
  claimRules(rules: Record<string, Rule.RuleModule>): void {
    const inRule = <F extends AnyFunction>(action: F): F =>
      scoped(action, (outer) => ({ ...outer, claimants: [this], host: this }));
    for (const rule of new Set(Object.values(rules))) {
      const create = inRule(rule.create.bind(rule));
      rule.create = (context) =>
        Object.fromEntries(
          Object.entries(create(context) ?? {}).map(([selector, listener]) => [
            selector,
            listener && inRule(listener as AnyFunction),
          ]),
        ) as Rule.RuleListener;
    }
  }

  /** For a function with a cache. Another plugin could keep what that gives it, and read nothing. */
  forOwnRules<F extends AnyFunction>(action: F): F {
    return scoped(action, (outer) => ((this.hasSteppedAside ||= outer.host !== this), outer));
  }

  /** For a resolver: claims only where its caller is a plugin that can forget the answer too. */
  serving<F extends AnyFunction>(action: F): F {
    return scoped(action, (outer) => {
      const { host } = outer;
      const caller = host && callingFiles().find((file) => host.owns(file) || !this.owns(file));
      return { ...outer, claimants: caller && host.owns(caller) ? [host, this] : [] };
    });
  }

  /** For the one function by which a plugin gets from a specifier and a file to another file. */
  following<
    F extends (specifier: string, source: string, ...rest: never[]) => { path?: string | null },
  >(resolve: F): F {
    return ((specifier, source, ...rest) => {
      const resolved = resolve(specifier, source, ...rest);
      if (resolved.path) this.imports.add(source, resolved.path);
      return resolved;
    }) as F;
  }

  /** For a function that reads files which no import leads to. */
  searching<F extends AnyFunction>(action: F): F {
    return scoped(action, (outer) => ((this.imports.looksBackwards = true), outer));
  }

  narrows(fact: Question): boolean {
    if (this.hasSteppedAside) return false;
    if (this.adapter.witnesses)
      return fact.kind !== "content" || !fact.path.endsWith("/package.json");
    return fact.kind === "content" && isSourceChange(fact) && this.imports.covers(fact.path);
  }

  /** A reset returns false if it finds that the change matters after all. */
  onForget(reset: Reset): void {
    this.#resets.push(reset);
  }

  forget(changes: Change[]): Change | undefined {
    const kept = changes.find((each) => this.hasSteppedAside || !this.adapter.canForget(each));
    if (kept) return kept;
    const areEdits = changes.every(({ kind }) => kind === "content");
    const edited = areEdits ? changes.map(({ path }) => path) : undefined;
    const isForgotten = this.safely(() => {
      this.adapter.forget?.(changes);
      return this.#resets.every((reset) => reset(edited) !== false);
    });
    return isForgotten ? undefined : changes[0];
  }

  /** Internals that differ from those tested end in a new worker: slower, and still right. */
  safely(action: () => boolean | void): boolean {
    try {
      return this.claiming(action)() !== false;
    } catch {
      this.hasSteppedAside = true;
      return false;
    }
  }

  owns(file: string): boolean {
    return [...this.roots].some((root) => file.startsWith(`${root}/`));
  }
}
