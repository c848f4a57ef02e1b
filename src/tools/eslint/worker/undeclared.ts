// Which undeclared code takes part in the lint of a text: rules, parsers, processors and patches.
import { dirname } from "node:path";
import type { Freshness } from "../../../freshness/freshness";
import { entryFor } from "../../../freshness/stateless";
import { bypassingHooks } from "../../../hooks/file-system";
import { findInstall } from "../../../project/install";
import type { Impurity, FileText } from "../../../protocol/worker";
import { type ConfigRules, type FileConfig, isOn } from "./config-rules";
import { originsOf } from "./origins";

export interface Part {
  impurity: Impurity;
  /** Absent for code that is no rule, and so cannot be left out of a lint. */
  rule?: string;
  canFix: boolean;
}

/** A rule that is off counts only if a comment in the text turns it on. */
type Candidate = Part & { isOn: boolean };

const ENTRY_POINTS = ["parse", "parseForESLint", "preprocess", "postprocess"];
/** Among settings and parser options, the code that is handed files is parsers and resolvers. */
const NESTED_ENTRY_POINTS = [...ENTRY_POINTS, "resolve", "resolveImport"];

function entryPointsOf(code: unknown, names = ENTRY_POINTS): unknown[] {
  return Object(code) === code
    ? names.map((name): unknown => Reflect.get(code as object, name))
    : [];
}

function nestedIn(value: unknown, depth: number): unknown[] {
  if (typeof value !== "object" || value === null) return [];
  const own = entryPointsOf(value, NESTED_ENTRY_POINTS).filter(
    (each) => typeof each === "function",
  );
  if (own.length > 0 || depth === 0) return own;
  return Object.values(value).flatMap((each) => nestedIn(each, depth - 1));
}

function undeclared(file: string): Impurity {
  return { kind: "undeclared", name: entryFor(file) };
}

function valueAt(root: unknown, path: string): unknown {
  const step = (value: unknown, key: string): unknown => Reflect.get(Object(value) as object, key);
  return path.split(".").reduce(step, root);
}

export class UndeclaredCode {
  /** These are cached by config. More modules may load later, so each holds for one revision. */
  #candidates = new WeakMap<object, { revision: number; all: Candidate[] }>();
  /** Some plugins detect a package's version once. This has the copy that their first file had. */
  readonly #installs = new Map<string, string | undefined>();
  /** Some plugins keep a parser service's value. This has the first value of each file. */
  readonly #services = new Map<string, unknown>();
  #patch?: { revision: number; found?: string };

  constructor(private readonly freshness: Freshness) {
    freshness.onReload.push(() => [this.#installs, this.#services].forEach((map) => map.clear()));
  }

  /** Reloads the setup after a lint for which a plugin has used an outdated value. */
  noteParserServices(file: string, services: unknown): void {
    for (const [{ name }, { keepsParserService: path }] of this.freshness.stateless.declarations) {
      if (!path || !services) continue;
      const [key, value] = [`${name} ${file}`, valueAt(services, path)];
      if (!this.#services.has(key)) this.#services.set(key, value);
      if (this.#services.get(key) === value) continue;
      this.freshness.inputs.markStale({
        reason: `${name} had kept an earlier ${path}`,
        canReload: true,
      });
    }
  }

  /** `preprocess` is the processor that ESLint 4 and 5 hand to the linter. */
  in({ file, text }: FileText, rules: ConfigRules, preprocess: unknown): Part[] {
    const { revision } = this.freshness.stateless;
    const { config } = rules;
    if (this.#candidates.get(config)?.revision !== revision) {
      this.#candidates.set(config, { revision, all: this.#find(rules, preprocess) });
    }
    const all = this.#candidates.get(config)?.all ?? [];
    const parts = all.filter(({ isOn, rule = "" }) => isOn || text.includes(rule));
    return [...parts, ...this.#bySettings(file, config)];
  }

  #find(rules: ConfigRules, preprocess: unknown): Candidate[] {
    const { stateless } = this.freshness;
    const configs = rules.configsWithBlocks(Boolean(preprocess ?? rules.config.processor));
    const isEnabled = (rule: string): boolean => configs.some((each) => isOn(each.rules?.[rule]));
    const exceptions = [...stateless.declarations].flatMap(([{ name }, declaration]) =>
      Object.entries((!declaration.keepsParserService && declaration.except) || {}).map(
        ([rule, reason]) => ({ name, rule, reason }),
      ),
    );
    if (stateless.undeclaredModules.length === 0 && exceptions.length === 0) return [];

    const definitions = [...rules.pluginRules(configs)];
    const creators = definitions.map(([, rule]) =>
      typeof rule === "function" ? rule : Reflect.get(rule, "create"),
    );
    const origins = originsOf(stateless, creators);
    const ofRules = definitions.flatMap(([rule, definition], index): Candidate[] => {
      const origin = origins[index];
      const { reason } = exceptions.find((each) => rule.endsWith(`/${each.rule}`)) ?? {};
      const impurity: Impurity | "" | undefined = reason
        ? { kind: "undeclared", name: rule, reason }
        : origin && undeclared(origin);
      // Only under a flat config is a rule without `meta` sure to be refused its fix.
      const { meta } = definition as { meta?: { fixable?: unknown } };
      const canFix = meta ? Boolean(meta.fixable) : !rules.flat;
      return impurity ? [{ impurity, rule, canFix, isOn: isEnabled(rule) }] : [];
    });
    const ofOthers = this.#otherOrigins(rules, configs, preprocess);
    return [
      ...ofRules,
      ...ofOthers.map((file) => ({ impurity: undeclared(file), canFix: true, isOn: true })),
    ];
  }

  #otherOrigins(rules: ConfigRules, configs: FileConfig[], preprocess: unknown): string[] {
    const { stateless, shared } = this.freshness;
    const { undeclaredModules, revision } = stateless;
    if (undeclaredModules.length === 0) return [];
    if (this.#patch?.revision !== revision) this.#patch = { revision, found: shared.findPatch() };
    const code = configs.flatMap((each) => [
      each.languageOptions?.parser ?? (typeof each.parser === "object" && each.parser?.definition),
      each.language,
      rules.processorOf(each),
    ]);
    const nested = configs.flatMap((each) =>
      nestedIn([each.settings, each.parserOptions, each.languageOptions?.parserOptions], 4),
    );
    return [
      ...originsOf(stateless, [preprocess, ...code.flatMap((each) => entryPointsOf(each))]),
      // A declared package makes these as it is configured, and so does not export them.
      ...originsOf(stateless, nested, false),
      ...stateless.loadedDuringLints,
      // Nothing tells who has patched ESLint.
      ...(this.#patch.found ? undeclaredModules : []),
    ].filter((file) => file !== undefined);
  }

  #bySettings(file: string, config: FileConfig): Part[] {
    const { freshness } = this;
    return [...freshness.stateless.declarations].flatMap(([{ name }, { exceptSettings = {} }]) =>
      Object.entries(exceptSettings).flatMap(([path, exception]): Part[] => {
        const { value, unlessSameInstall: other } =
          typeof exception === "string" ? { value: exception, unlessSameInstall: "" } : exception;
        if (valueAt(config.settings, path) !== value) return [];
        if (other && this.#hasSameInstall(other, file)) return [];
        const reason = `With ${path} set to "${value}", it keeps what it found for the first file.`;
        if (other && freshness.request.source) {
          // A single file needs no more than a setup that has not met the other copy.
          freshness.inputs.markStale({
            reason: `${name} had detected another ${other}`,
            canReload: true,
          });
          return [];
        }
        // Earlier files of this session may have come from the store, unseen by the plugin.
        freshness.needsNewProcess ||= other !== "" && !freshness.request.session?.isFresh;
        return [{ impurity: { kind: "undeclared", name, reason }, canFix: true }];
      }),
    );
  }

  #hasSameInstall(name: string, file: string): boolean {
    const install = bypassingHooks(() => findInstall(name, dirname(file)));
    const copy = install?.directory ?? install?.version;
    if (!this.#installs.has(name)) this.#installs.set(name, copy);
    return this.#installs.get(name) === copy;
  }
}
