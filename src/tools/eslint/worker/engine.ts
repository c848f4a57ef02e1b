// One way to lint a text, over the APIs of ESLint 4 to 10.
import type { ESLint, Linter, Rule } from "eslint";
import type { LintResult, Problem, RuleDocs } from "../../../protocol/public";
import type { FileText, EditorSpec } from "../../../protocol/worker";
import { packageDirectory, requireFrom } from "../../../hooks/modules";
import { installerOf } from "../../../project/directories";
import { eslintrcCoverage } from "./eslintrc-files";
import { type ParsedFlags, instanceOfCommand, parseFlags } from "./flags";
import { flatCoverage } from "./flat-files";
import type { Coverage, Instance, InstanceClass } from "./instance";
import { intercepting } from "./intercept";

export interface Engine extends Coverage {
  /** The real directory of the ESLint package that does the linting. */
  directory: string;
  version: string;
  lint(source: FileText): Promise<LintResult>;
}

interface Api {
  loadESLint?(options: { useFlatConfig?: boolean }): Promise<InstanceClass>;
  ESLint?: InstanceClass;
  CLIEngine: InstanceClass;
  Linter: typeof Linter;
}

async function instanceClass(directory: string, flat?: boolean): Promise<InstanceClass> {
  const api = requireFrom<Api>(directory);
  if (api.loadESLint) return api.loadESLint({ useFlatConfig: flat });
  if (!flat) return api.ESLint ?? api.CLIEngine;
  return requireFrom<{ FlatESLint: InstanceClass }>(directory, "lib/unsupported-api.js").FlatESLint;
}

function metaOf(instance: Instance, result: ESLint.LintResult): ESLint.LintResultData["rulesMeta"] {
  if ("lintText" in instance) return instance.getRulesMetaForResults?.([result]) ?? {};
  const rules = instance.getRules?.();
  const ids = result.messages.flatMap(({ ruleId }) => ruleId ?? []);
  return Object.fromEntries(ids.map((id) => [id, rules?.get(id)?.meta ?? {}]));
}

function toProblem(message: Linter.LintMessage): Problem {
  const { ruleId, severity, fatal, line, column, endLine, endColumn, fix } = message;
  const suggestions = message.suggestions?.map(({ desc, fix }) => ({ desc, fix }));
  const place = { line, column, endLine, endColumn };
  return { ruleId, severity, message: message.message, fatal, ...place, fix, suggestions };
}

export function toRuleDocs(meta: Rule.RuleMetaData | undefined): RuleDocs {
  return { description: meta?.docs?.description, url: meta?.docs?.url };
}

export function toLintResult(
  messages: Linter.LintMessage[],
  meta: ESLint.LintResultData["rulesMeta"],
): LintResult {
  const [first] = messages;
  // ESLint says that it passed over a file with a warning that has no rule and no place.
  if (first && !first.ruleId && !first.fatal && first.line === undefined) {
    const skipped = first.message.replace(/ Use ".*/, "");
    return { problems: [], rules: {}, skipped };
  }
  const rules = Object.fromEntries(
    Object.entries(meta).map(([id, each]) => [id, toRuleDocs(each)]),
  );
  return { problems: messages.map(toProblem), rules };
}

/** Makes an instance that was built to fix only lint, and drops the fixes that it would not apply. */
function withoutFixing<T>(directory: string, lint: () => Promise<T>): Promise<T> {
  const { prototype } = requireFrom<Api>(directory).Linter;
  return intercepting(
    prototype,
    "verifyAndFix",
    (verifyAndFix, [text, config, options]) => {
      const { fix } = (options ?? {}) as Pick<ESLint.Options, "fix">;
      if (typeof fix !== "function") return verifyAndFix(text, config, options);
      const report = verifyAndFix(text, config, { ...(options as object), fix: false });
      const messages = (report as Linter.FixReport).messages.map((message) =>
        message.fix && !fix(message) ? { ...message, fix: undefined } : message,
      );
      return { ...(report as Linter.FixReport), messages };
    },
    lint,
  );
}

export async function loadEngine(spec: EditorSpec): Promise<Engine> {
  const { cwd, config } = spec;
  const directory = packageDirectory("eslint", spec.install);
  const { version } = requireFrom<{ version: string }>(directory, "package.json");
  const Class = await instanceClass(directory, spec.flat);
  const flags = parseFlags(spec);
  // Only an instance that fixes can tell which fixes these flags allow.
  const choosesFixes = flags.quiet === true || flags.fixType !== undefined;
  const create = (more: ParsedFlags): Promise<Instance> =>
    instanceOfCommand(directory, Class, spec, {
      ...more,
      ...flags,
      ...(choosesFixes && { fixDryRun: true }),
    });
  const usual = spec.flags.length > 0 ? await create({}) : new Class({ cwd });
  let pinned: Promise<Instance> | undefined;

  /** ESLint 10 would run an installed package's own config, so it is given the project's. */
  async function instanceFor(file: string): Promise<Instance> {
    if (!installerOf(file) || !config || flags.configLookup === false) return usual;
    return (pinned ??= create({ config }));
  }

  const eslintrc = spec.flat ? undefined : await eslintrcCoverage(directory, version, cwd, usual);
  const coverage =
    eslintrc ?? flatCoverage(directory, cwd, (file) => instanceFor(file) as Promise<ESLint>);

  async function lint({ file, text }: FileText): Promise<LintResult> {
    if (eslintrc && !eslintrc.covers({ file, text })) {
      return { problems: [], rules: {}, skipped: "The config has no parser or plugin for it." };
    }
    const instance = await instanceFor(file);
    const lintText = async (): Promise<ESLint.LintResult[]> =>
      "lintText" in instance
        ? instance.lintText(text, { filePath: file, warnIgnored: true })
        : instance.executeOnText(text, file, true).results;
    const [result] = await (choosesFixes ? withoutFixing(directory, lintText) : lintText());
    if (!result) return { problems: [], rules: {}, skipped: "File ignored." };
    const hasRules = result.messages.some(({ ruleId }) => ruleId);
    const linted = toLintResult(result.messages, hasRules ? metaOf(instance, result) : {});
    if (flags.quiet) linted.problems = linted.problems.filter(({ severity }) => severity === 2);
    return linted;
  }

  return { ...coverage, directory, version, lint };
}
