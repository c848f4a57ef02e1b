// What the two import plugins share. Each keeps what other files export until their times change,
// so a file whose text or imports have changed is shown with a new time. Where specifiers lead is
// kept here in place of the plugin's own cache, which also shows who imports whom.
import type { Stats } from "node:fs";
import { dirname } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Rule } from "eslint";
import { substitute } from "../../../hooks/file-system";
import type { Change } from "../../../freshness/inputs";
import { currentScope } from "../../../freshness/readers";
import { Adapter, cached, isSource } from "./adapter";
import type { ImportResolvers, Settings } from "./import-resolvers";
import { type Create, wrapRule } from "./rules";

/** Null for a module of Node's, and undefined if it was not found. */
export type Target = string | null | undefined;

/** `variant` stands for all else that `ask` goes by. */
export type Resolve = (
  specifier: string,
  from: string,
  variant: unknown,
  ask: () => Target,
) => Target;

interface Resolution {
  ask: () => Target;
  target?: Target;
  importers: Set<string>;
}

export abstract class ImportPlugin extends Adapter {
  static #areTimesShown = false;

  /** Goes up with each change. */
  protected revision = 0;
  /** The revision of each changed file's last change. */
  protected readonly revisions = new Map<string, number>();
  readonly #resolutions = new Map<string, Resolution>();
  readonly #settings: [original: Settings, own: Settings][] = [];
  #resolvedAt = 0;

  constructor(protected readonly resolvers: ImportResolvers) {
    super();
  }

  protected update({ kind, path }: Change): boolean {
    this.revisions.set(path, ++this.revision);
    // A parser that the plugin calls may have read other files, and kept them.
    return isSource(path) && (kind === "listing" || this.imports.mayHaveRead(path));
  }

  /**
   * Rules get settings of their own from `ownSettings`. These are part of each key in the plugin's
   * caches, so other code that calls the plugin is never served what the rules have read.
   */
  protected ownRules(
    rules: Record<string, Rule.RuleModule>,
    ownSettings: (settings: Settings, resolve: Resolve) => Settings,
    createFor: (name: string, create: Create) => Create,
  ): void {
    ImportPlugin.#showTimes();
    for (const [name, rule] of Object.entries(rules)) {
      const create = createFor(name, rule.create.bind(rule));
      wrapRule(rule, this, (context) => {
        this.#resolveAgain();
        this.imports.looksBackwards ||= name === "no-unused-modules";
        const value = this.#settingsFor(context.settings, ownSettings);
        return create(Object.create(context, { settings: { value } }) as Rule.RuleContext);
      });
    }
  }

  /** Added late, so that it comes before the layer that shows a file which was never saved. */
  static #showTimes(): void {
    if (ImportPlugin.#areTimesShown) return;
    ImportPlugin.#areTimesShown = true;
    substitute("stat", ({ path = "" }, { proceed }) => {
      const [reader] = currentScope().owners;
      const time = reader instanceof ImportPlugin && reader.revisions.get(path);
      if (!time) return proceed();
      const times = { mtimeMs: { value: time }, mtime: { value: new Date(time) } };
      return proceed((stats) => stats && (Object.create(stats, times) as Stats));
    });
  }

  #settingsFor(
    original: Settings,
    make: (settings: Settings, resolve: Resolve) => Settings,
  ): Settings {
    const known = this.#settings.find(([each]) => isDeepStrictEqual(each, original));
    if (known) return known[1];
    const [index, call] = [this.#settings.length, this.resolvers.callerFor(original)];
    const own = make(original, (specifier, from, variant, ask) => {
      // The plugins, too, take the files of one directory to resolve alike.
      const key = [index, variant, dirname(from), specifier].join("\0");
      const unresolved = (): Resolution => ({ ask: () => call(ask), importers: new Set() });
      const resolution = cached(this.#resolutions, key, unresolved);
      resolution.importers.add(from);
      if (resolution.target === undefined) resolution.target = call(ask);
      if (resolution.target) this.imports.add(from, resolution.target);
      return resolution.target;
    });
    this.#settings.push([original, own]);
    return own;
  }

  /** This costs much less than parsing every imported file again. */
  #resolveAgain(): void {
    if (this.#resolvedAt === this.resolvers.revision) return;
    this.#resolvedAt = this.resolvers.revision;
    for (const [key, { ask, target, importers }] of this.#resolutions) {
      try {
        if (ask() === target) continue;
      } catch {
        // The rule that needs it will report the error.
      }
      this.#resolutions.delete(key);
      for (const importer of importers) this.revisions.set(importer, ++this.revision);
    }
  }
}
