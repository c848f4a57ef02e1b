// What the config that ESLint hands to its linter tells of one file's rules.
import { resolve } from "node:path";
import type { Linter, Rule } from "eslint";
import { digest } from "../../../digest";

type Definition = Rule.RuleModule | Rule.RuleModule["create"];

/** Flat or eslintrc, which has the parser and its options one level higher. */
export type FileConfig = Omit<Linter.Config, "processor"> & {
  processor?: unknown;
  parser?: { definition?: unknown } | string | null;
  parserOptions?: object;
};

/** A list of flat configs, one of eslintrc files from ESLint 6 on, or else the file's config. */
interface Configs extends FileConfig {
  getConfig?(file: string): Linter.Config | undefined;
  extractConfig?(file: string): FileConfig;
  pluginRules?: Map<string, Definition>;
  pluginProcessors?: Map<string, unknown>;
}

type OldLinter = Linter & { getRules(): Map<string, Definition> };

/** Deep enough for all that a flag can put into a config. The rest comes from recorded files. */
const DEPTH_OF_FLAGS = 8;
const configHashes = new WeakMap<object, string>();

function prefixOf(rule: string): string {
  if (!rule.includes("/")) return "@";
  return rule.slice(0, rule.startsWith("@") ? rule.lastIndexOf("/") : rule.indexOf("/"));
}

/** Below these keys an empty value has a meaning, as in `{ terms: [] }`. */
const OPTIONS = ["rules", "settings", "parserOptions"];

/** Leaves out empty entries of a config, since the command adds such where the API adds none. */
function describe(value: unknown, depth: number, seen: Set<unknown>, path: string[] = []): string {
  if (typeof value === "function") return Function.prototype.toString.call(value);
  const isOption = path.slice(0, -1).some((key) => OPTIONS.includes(key));
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "";
  if (value instanceof RegExp) return String(value);
  if ((depth <= 0 && !path.includes("rules")) || seen.has(value)) return "…";
  seen.add(value);
  const parts = Object.entries(value).flatMap(([key, each]: [string, unknown]) => {
    const isCode = key === "plugins" && !isOption && !Array.isArray(each);
    const text = isCode
      ? Object.keys(each ?? {}).join()
      : describe(each, depth - 1, seen, [...path, key]);
    if (!text || key === "importerName") return [];
    return [Array.isArray(value) && !isOption ? text : `${key}:${text}`];
  });
  seen.delete(value);
  const brackets = Array.isArray(value) ? `[${parts.join()}]` : `{${parts.join()}}`;
  return parts.length > 0 || isOption ? brackets : "";
}

export function isOn(setting: unknown): boolean {
  return ![0, "off", undefined].includes([setting].flat()[0] as string);
}

export class ConfigRules {
  /** Absent under eslintrc. */
  readonly flat?: Linter.Config;
  readonly #configs: Configs;

  constructor(
    configs: unknown,
    private readonly file: string,
    private readonly linter: Linter,
  ) {
    this.#configs = configs as Configs;
    this.flat = this.#configs.getConfig?.(file);
  }

  /** Files that are configured alike share this object. */
  get config(): FileConfig {
    return this.flat ?? this.#configs.extractConfig?.(resolve(this.file)) ?? this.#configs;
  }

  /** The configs that may apply: to the file or, if a processor cuts it up, to its blocks. */
  configsWithBlocks(hasProcessor: boolean): FileConfig[] {
    const all = hasProcessor && Array.isArray(this.#configs) ? (this.#configs as FileConfig[]) : [];
    return [this.config, ...all];
  }

  /** Under eslintrc a config has only its name. */
  processorOf({ processor }: FileConfig): unknown {
    return typeof processor === "string" && !this.flat
      ? this.#configs.pluginProcessors?.get(processor)
      : processor;
  }

  /**
   * Two lints with the same variant get the same messages for a text. It is made from what ESLint
   * has made of its flags, so it needs no knowledge of them.
   */
  variantWith(options: object): string {
    const configs = this.#configs;
    if (!configHashes.has(configs)) {
      const entries = Array.isArray(configs) ? [...(configs as unknown[])] : configs;
      configHashes.set(configs, digest(describe(entries, DEPTH_OF_FLAGS, new Set())));
    }
    // The file's name is in the answer's key, and fixing is done outside `verify`.
    const own = describe({ ...options, filename: undefined, fix: undefined }, 1, new Set());
    return digest(configHashes.get(configs) + own).slice(0, 16);
  }

  /** The name of the package that a rule comes from, as far as a flat config tells. */
  packageOf(rule: string): string {
    if (!rule.includes("/")) return "eslint";
    return this.flat?.plugins?.[prefixOf(rule)]?.meta?.name ?? prefixOf(rule);
  }

  definitionOf(rule: string): Rule.RuleModule | undefined {
    const name = rule.includes("/") ? rule.slice(prefixOf(rule).length + 1) : rule;
    return this.flat?.plugins?.[prefixOf(rule)]?.rules?.[name];
  }

  /** All rules of the plugins in these configs, turned on or not. `--rulesdir` counts as a plugin. */
  pluginRules(configs: FileConfig[]): Map<string, Definition> {
    if (parseInt(this.linter.version) < 6) return (this.linter as OldLinter).getRules();
    if (!this.flat) return this.#configs.pluginRules ?? new Map<string, Definition>();
    const plugins = new Map(configs.flatMap(({ plugins }) => Object.entries(plugins ?? {})));
    plugins.delete("@");
    const all = new Map<string, Definition>();
    for (const [prefix, { rules }] of plugins) {
      for (const [name, rule] of Object.entries(rules ?? {})) all.set(`${prefix}/${name}`, rule);
    }
    return all;
  }
}
