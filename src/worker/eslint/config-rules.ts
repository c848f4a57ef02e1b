// What the config that ESLint hands to its linter tells of one file's rules.
import { resolve } from "node:path";
import type { Linter, Rule } from "eslint";
import { bypassingHooks } from "../../hooks/file-system";
import { exists } from "../../project/directories";
import type { ConfiguredRule } from "../../store/rule-state";

type FileConfig = Pick<Linter.Config, "rules" | "settings">;

/** Asked for each rule of each fix pass. */
const coreRules = new Map<string, boolean>();

function prefixOf(rule: string): string {
  if (!rule.includes("/")) return "@";
  return rule.slice(0, rule.startsWith("@") ? rule.lastIndexOf("/") : rule.indexOf("/"));
}

/** A list of flat configs, one of eslintrc files from ESLint 6 on, or else the file's config. */
interface Configs extends FileConfig {
  getConfig?(file: string): Linter.Config | undefined;
  extractConfig?(file: string): FileConfig;
  pluginRules?: Map<string, Rule.RuleModule>;
}

type OldLinter = Linter & { getRules(): Map<string, Rule.RuleModule> };

export class ConfigRules {
  /** Absent under eslintrc. */
  readonly flat?: Linter.Config;
  readonly #configs: Configs;

  /** `lib` is ESLint's directory of that name. */
  constructor(
    configs: unknown,
    private readonly file: string,
    private readonly lib: string,
  ) {
    this.#configs = configs as Configs;
    this.flat = this.#configs.getConfig?.(file);
  }

  /** Files that are configured alike share this object. */
  get config(): FileConfig {
    return this.flat ?? this.#configs.extractConfig?.(resolve(this.file)) ?? this.#configs;
  }

  /** A flat config may give a plugin any prefix. Under eslintrc the prefix is its package's name. */
  packageOf(rule: string): string {
    if (rule.includes("/"))
      return this.flat?.plugins?.[prefixOf(rule)]?.meta?.name ?? prefixOf(rule);
    // `--rulesdir` adds rules without a prefix.
    const path = `${this.lib}/rules/${rule}.js`;
    if (!coreRules.has(path))
      coreRules.set(
        path,
        bypassingHooks(() => exists(path)),
      );
    return coreRules.get(path) ? "eslint" : "";
  }

  definitionOf(rule: string): Rule.RuleModule | undefined {
    const name = rule.includes("/") ? rule.slice(prefixOf(rule).length + 1) : rule;
    return this.flat?.plugins?.[prefixOf(rule)]?.rules?.[name];
  }

  /** The rules that are turned on, but for ESLint's own. */
  ofPlugins(linter: Linter): ConfiguredRule[] {
    const { rules = {}, settings } = this.config;
    const eslintrc =
      parseInt(linter.version) < 6 ? (linter as OldLinter).getRules() : this.#configs.pluginRules;
    return Object.entries(rules).flatMap(([id, setting]): ConfiguredRule[] => {
      const isOff = [0, "off"].includes([setting].flat()[0] as number | string);
      if (isOff || (this.flat && !id.includes("/"))) return [];
      const rule = eslintrc ? eslintrc.get(id) : this.definitionOf(id);
      return rule ? [{ name: id, rule, given: { settings, setting } }] : [];
    });
  }
}
