// Whether a config's rules carry anything from one lint to the next. keg looks at the variables of
// each plugin that it does not know.
import type { Linter } from "eslint";
import type { Freshness, Lint } from "../freshness/freshness";
import { isScript } from "../project/script";
import { isForgetful } from "./forgetful-plugins";
import { PluginCode, Scripts } from "./plugin-code";
import { type NamedRule, PluginState } from "./plugin-state";

export interface WatchedLint extends Lint {
  /** The plugins' rules that the config turns on, unless this config has been met before. */
  newRules: () => NamedRule[];
}

export class RuleStates {
  readonly #plugins: PluginState[] = [];
  readonly #byRule = new Map<string, PluginState>();
  readonly #met = new WeakSet<object>();
  readonly #yetToLint: PluginState[] = [];

  constructor(private readonly freshness: Freshness) {}

  lint(lint: WatchedLint): Linter.LintMessage[] {
    const { freshness } = this;
    this.#watch(lint);
    const earlier = freshness.readersInLints.length;
    const messages = freshness.lint(lint);
    // What a plugin keeps of a file that it read in its first lint is covered by that file's fact.
    for (const plugin of lint.isProbe ? [] : this.#yetToLint.splice(0)) {
      const readers = new Set(freshness.readersInLints.slice(earlier));
      if ([...readers].some((reader) => plugin.code.includes(reader))) plugin.take();
      plugin.code.scripts.dropTexts();
    }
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
    return this.#plugins.map((plugin) => plugin.findChanged()).find(Boolean);
  }

  #watch({ newRules, packageOf }: WatchedLint): void {
    const unmet = newRules().filter(([, rule]) => !this.#met.has(rule) && this.#met.add(rule));
    if (unmet.length === 0) return;
    const scripts = new Scripts(this.freshness.setupFiles.filter(isScript));
    const byPackage = new Map<string, NamedRule[]>();
    for (const [name, rule] of unmet) {
      const plugin = packageOf(name);
      const isKnown = isForgetful(plugin, name) || this.freshness.vouchesFor(plugin);
      // A project may give its own rules any prefix.
      if (isKnown && !scripts.isOwn(rule.create)) continue;
      byPackage.set(plugin, [...(byPackage.get(plugin) ?? []), [name, rule]]);
    }
    for (const rules of byPackage.values()) {
      const plugin = new PluginState(rules, new PluginCode(scripts));
      this.#plugins.push(plugin);
      this.#yetToLint.push(plugin);
      for (const [name] of rules) this.#byRule.set(name, plugin);
    }
  }
}
