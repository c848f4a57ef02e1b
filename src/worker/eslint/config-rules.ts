// What the config that ESLint hands to its linter tells of one file's rules.
import type { Linter, Rule } from "eslint";
import { bypassingHooks } from "../../hooks/file-system";
import { exists } from "../../project/directories";

/** Asked for each rule of each fix pass. */
const coreRules = new Map<string, boolean>();

function prefixOf(rule: string): string {
  if (!rule.includes("/")) return "@";
  return rule.slice(0, rule.startsWith("@") ? rule.lastIndexOf("/") : rule.indexOf("/"));
}

export class ConfigRules {
  /** Absent under eslintrc. */
  readonly flat?: Linter.Config;

  /** `lib` is ESLint's directory of that name. */
  constructor(
    configs: unknown,
    file: string,
    private readonly lib: string,
  ) {
    this.flat = (configs as { getConfig?(file: string): Linter.Config | undefined }).getConfig?.(
      file,
    );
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

  /** The plugins' rules that are turned on. */
  ofPlugins(): [string, object][] {
    return Object.entries(this.flat?.rules ?? {}).flatMap(([id, setting]): [string, object][] => {
      const rule = id.includes("/") && [setting].flat()[0] !== 0 && this.definitionOf(id);
      return rule ? [[id, rule]] : [];
    });
  }
}
