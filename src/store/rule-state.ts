// Whether a config's rules carry anything from one lint to the next. keg looks at the variables of
// each plugin that it does not know, and at the settings and options that its rules are given.
import type { Linter } from "eslint";
import type { Freshness, Lint } from "../freshness/freshness";
import { isScript } from "../project/script";
import { isForgetful } from "./forgetful-plugins";
import { PluginCode, Scripts } from "./plugin-code";
import { type NamedRule, PluginState } from "./plugin-state";

export interface ConfiguredRule {
  name: string;
  rule: { create?: unknown };
  /** Holds the config's objects that the rule gets in each lint. */
  given: object;
}

export interface WatchedLint extends Lint {
  /** Files that are configured alike share this object. */
  config: () => object;
  /** The plugins' rules that the config turns on. */
  rules: () => ConfiguredRule[];
}

export class RuleStates {
  readonly #plugins: PluginState[] = [];
  readonly #byRule = new Map<string, PluginState>();
  /** Each run makes its configs anew, so these must not pile up. */
  readonly #byConfig = new WeakMap<object, PluginState | undefined>();
  readonly #met = new WeakSet<object>();
  readonly #yetToLint: PluginState[] = [];
  #changerOfConfig?: string;

  constructor(private readonly freshness: Freshness) {}

  lint(lint: WatchedLint): Linter.LintMessage[] {
    const { freshness } = this;
    const config = lint.config();
    if (!this.#byConfig.has(config)) {
      const rules = lint.rules();
      this.#watchPlugins(rules, lint);
      this.#byConfig.set(config, this.#watchGiven(rules));
    }
    const earlier = freshness.readersInLints.length;
    const messages = freshness.lint(lint);
    // What a plugin keeps of a file that it read in its first lint is covered by that file's fact.
    for (const plugin of lint.isProbe ? [] : this.#yetToLint.splice(0)) {
      const readers = new Set(freshness.readersInLints.slice(earlier));
      if ([...readers].some((reader) => plugin.code.includes(reader))) plugin.take();
      plugin.code.scripts.dropTexts();
    }
    this.#changerOfConfig ??= this.#byConfig.get(config)?.findChanged();
    return messages;
  }

  isWatched(rule: string): boolean {
    return this.#byRule.has(rule);
  }

  /** A package's rule may keep things in its libraries, which are not looked into. */
  isInFullView(rule: string): boolean {
    const plugin = this.#byRule.get(rule);
    return plugin !== undefined && plugin.isInFullView && plugin.code.isOwn;
  }

  findRemembering(): string | undefined {
    return (
      this.#changerOfConfig ?? this.#plugins.map((plugin) => plugin.findChanged()).find(Boolean)
    );
  }

  #watchPlugins(rules: ConfiguredRule[], { packageOf }: WatchedLint): void {
    const unmet = rules.filter(({ rule }) => !this.#met.has(rule) && this.#met.add(rule));
    if (unmet.length === 0) return;
    const scripts = this.#scripts();
    const byPackage = new Map<string, NamedRule[]>();
    for (const { name, rule } of unmet) {
      const plugin = packageOf(name);
      const isKnown = isForgetful(plugin, name) || this.freshness.vouchesFor(plugin);
      // A project may give its own rules any prefix.
      if (isKnown && !scripts.isOwn(rule.create)) continue;
      byPackage.set(plugin, [...(byPackage.get(plugin) ?? []), [name, rule]]);
    }
    for (const ofPackage of byPackage.values()) {
      const plugin = this.#watch(ofPackage, scripts);
      this.#plugins.push(plugin);
      for (const [name] of ofPackage) this.#byRule.set(name, plugin);
    }
  }

  #watchGiven(rules: ConfiguredRule[]): PluginState | undefined {
    const givens = rules
      .filter(({ name }) => this.isWatched(name))
      .map(({ name, given }): NamedRule => [name, given]);
    return givens.length > 0 ? this.#watch(givens, this.#scripts()) : undefined;
  }

  #watch(roots: NamedRule[], scripts: Scripts): PluginState {
    const state = new PluginState(roots, new PluginCode(scripts));
    this.#yetToLint.push(state);
    return state;
  }

  #scripts(): Scripts {
    return new Scripts(this.freshness.setupFiles.filter(isScript));
  }
}
