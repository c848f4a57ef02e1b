// The flags of ESLint's that keg takes over from the project's script.
import type { Flags } from "../script-flags";

const [string, boolean] = [{ type: "string" }, { type: "boolean" }] as const;

const COMMON: Flags["followed"] = {
  config: { type: "string", short: "c" },
  rule: string,
  global: string,
  parser: string,
  "parser-options": string,
  plugin: string,
  "ignore-pattern": string,
  "no-ignore": boolean,
  "no-inline-config": boolean,
  "report-unused-disable-directives": boolean,
  "report-unused-disable-directives-severity": string,
  "fix-type": string,
  flag: string,
};
const OF_ESLINTRC: Flags["followed"] = {
  env: string,
  ext: string,
  rulesdir: string,
  "ignore-path": string,
  "no-eslintrc": boolean,
  "resolve-plugins-relative-to": string,
};
const OF_FLAT: Flags["followed"] = {
  "no-config-lookup": boolean,
  "report-unused-inline-configs": string,
  "suppressions-location": string,
  "pass-on-unpruned-suppressions": boolean,
};

/** A script may be left over from the other kind of config, and ESLint would refuse its flags. */
export function scriptFlags(flat: boolean, version = Infinity): Flags {
  const ofFlat = { ...OF_FLAT, ...(version >= 9.021 && { ext: string }) };
  return {
    followed: { ...COMMON, ...(flat ? ofFlat : OF_ESLINTRC) },
    harmless:
      /^(-[fo]|--(fix|fix-dry-run|format|output-file|max-warnings|(no-)?color|(no-)?cache.*|concurrency|no-error-on-unmatched-pattern|no-warn-ignored|pass-on-no-patterns|exit-on-fatal-error|suppress-(all|rule)|prune-suppressions|stats|debug))$/,
    remedy: "To match it, give its flags in g:ale_javascript_eslint_options, or in eslintFlags.",
  };
}
