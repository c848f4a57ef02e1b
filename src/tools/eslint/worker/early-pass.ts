// A lint without types, whose problems an editor shows until the complete answer comes. Nothing that
// lasts is ever made from it.
import type { Linter } from "eslint";
import { messageOf } from "../../../failure";
import type { StatelessCode } from "../../../freshness/stateless";
import type { Problem } from "../../../protocol/public";
import { type ConfigRules, isOn } from "./config-rules";

const WITHOUT_TYPES = { project: undefined, projectService: undefined, programs: undefined };
/** These read other files, and would parse and keep each a second time. */
const READS_IMPORTS = /^(eslint-plugin-)?import(-x)?$/;
/** Each rule that needs types without saying so costs one more parse, once. */
const MOST_TRIES = 20;

export function usesTypes({ flat }: ConfigRules): boolean {
  const options = (flat?.languageOptions?.parserOptions ?? {}) as Record<string, unknown>;
  return Object.keys(WITHOUT_TYPES).some((name) => options[name]);
}

export class EarlyPass {
  /** The rules that the last pass has left to the complete lint. */
  pending: string[] = [];
  /** These have failed without types, or have said something else than with them. */
  readonly #needTypes = new Set<string | null>();

  constructor(private readonly stateless: StatelessCode) {}

  /** `verify` lints with the config as it then is, and without the rules that it is given. */
  run(
    rules: ConfigRules,
    undeclared: string[],
    verify: (skipped: string[]) => Linter.LintMessage[],
  ): Linter.LintMessage[] {
    const config = rules.flat ?? {};
    const { languageOptions } = config;
    const parserOptions = { ...(languageOptions?.parserOptions as object), ...WITHOUT_TYPES };
    config.languageOptions = { ...languageOptions, parserOptions };
    try {
      for (let tries = 1; ; tries++) {
        const names = Object.keys(config.rules ?? {}).filter((name) => isOn(config.rules?.[name]));
        this.pending = [...undeclared, ...names.filter((name) => this.#mustWait(name, rules))];
        try {
          return verify(this.pending);
        } catch (error) {
          // If a rule fails to load, none has begun on the text, and so none is left halfway.
          const unloaded = /^Error while loading rule '(.+?)'/.exec(messageOf(error))?.[1];
          this.#needTypes.add(unloaded ?? (error as { ruleId?: string }).ruleId ?? null);
          if (!unloaded || tries === MOST_TRIES) throw error;
        }
      }
    } finally {
      config.languageOptions = languageOptions;
    }
  }

  /** A rule may use types only where there are any. Its early problems would then flicker. */
  compare(early: Problem[], complete: Problem[]): void {
    const placesOf = (problems: Problem[], rule: string | null): string =>
      problems
        .flatMap(({ ruleId, line, column }) => (ruleId === rule ? [line, column] : []))
        .join();
    for (const rule of new Set([...early, ...complete].map(({ ruleId }) => ruleId))) {
      if (placesOf(early, rule) !== placesOf(complete, rule)) this.#needTypes.add(rule);
    }
  }

  #mustWait(rule: string, rules: ConfigRules): boolean {
    const docs = rules.definitionOf(rule)?.meta?.docs as { requiresTypeChecking?: boolean };
    const keepsState = [...this.stateless.declarations.values()].some(({ except = {} }) =>
      Object.keys(except).some((name) => rule.endsWith(`/${name}`)),
    );
    const isSlow = docs?.requiresTypeChecking || READS_IMPORTS.test(rules.packageOf(rule));
    return isSlow || keepsState || this.#needTypes.has(rule);
  }
}
