// One way to lint a text, over the APIs of ESLint 4 to 10.
import { extname } from "node:path";
import type { ESLint, Linter, Rule } from "eslint";
import type { LintResult, Problem, RuleDocs } from "../../protocol/public";
import type { FileText, EditorSpec } from "../../protocol/worker";
import { packageDirectory, requireFrom } from "../../hooks/modules";
import { isScript } from "../../project/script";
import { instanceFromFlags, parseFlags } from "./flags";
import type { Instance, InstanceClass } from "./instance";

export interface Engine {
  /** The real directory of the ESLint package that does the linting. */
  directory: string;
  version: string;
  lint(source: FileText): Promise<LintResult>;
  /** Spares a run over many files from reading those that would not be linted. */
  isIgnored: (file: string, isNamed: boolean) => Promise<boolean>;
}

interface Api {
  loadESLint?(options: { useFlatConfig?: boolean }): Promise<InstanceClass>;
  ESLint?: InstanceClass;
  CLIEngine: InstanceClass;
}

/** For languages other than JavaScript, what the name of their parser or plugin has in it. */
const LANGUAGE_NAMES: Record<string, RegExp> = {
  ".md": /markdown|mdx/,
  ".yml": /ya?ml/,
  ".yaml": /ya?ml/,
  ".jsonc": /json/,
  ".json5": /json/,
};

async function instanceClass(directory: string, flat?: boolean): Promise<InstanceClass> {
  const api = requireFrom<Api>(directory);
  if (api.loadESLint) return api.loadESLint({ useFlatConfig: flat });
  if (!flat) return api.ESLint ?? api.CLIEngine;
  return requireFrom<{ FlatESLint: InstanceClass }>(directory, "lib/unsupported-api.js").FlatESLint;
}

/** Under eslintrc ESLint parses any file that it is given as JavaScript, Markdown included. */
async function eslintrcCovers(instance: Instance, file: string): Promise<boolean> {
  const extension = extname(file);
  if (isScript(file) || /^(\.es6?|)$/.test(extension)) return true;
  const config: unknown = await ("lintText" in instance
    ? instance.calculateConfigForFile(file)
    : instance.getConfigForFile(file));
  const { parser, plugins = [] } = config as { parser?: string | null; plugins?: string[] };
  const names = [parser?.split("node_modules/").at(-1), ...plugins].join(" ");
  return LANGUAGE_NAMES[extension]?.test(names) ?? names.split(/\W/).includes(extension.slice(1));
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

export async function loadEngine(spec: EditorSpec): Promise<Engine> {
  const directory = packageDirectory("eslint", spec.install);
  const { version } = requireFrom<{ version: string }>(directory, "package.json");
  const Class = await instanceClass(directory, spec.flat);
  const instance =
    spec.flags.length > 0
      ? await instanceFromFlags(directory, Class, spec)
      : new Class({ cwd: spec.cwd });
  const { quiet, fixType } = parseFlags(spec);

  async function lint({ file, text }: FileText): Promise<LintResult> {
    if (!spec.flat && !(await eslintrcCovers(instance, file))) {
      return { problems: [], rules: {}, skipped: "The config has no parser or plugin for it." };
    }
    const [result] =
      "lintText" in instance
        ? await instance.lintText(text, { filePath: file, warnIgnored: true })
        : instance.executeOnText(text, file, true).results;
    if (!result) return { problems: [], rules: {}, skipped: "File ignored." };
    const hasRules = result.messages.some(({ ruleId }) => ruleId);
    const meta = hasRules ? metaOf(instance, result) : {};
    const linted = toLintResult(result.messages, meta);
    for (const problem of fixType ? linted.problems : []) {
      const type = problem.ruleId ? meta[problem.ruleId]?.type : "directive";
      if (!fixType?.includes(type ?? "")) problem.fix = undefined;
    }
    if (quiet) linted.problems = linted.problems.filter(({ severity }) => severity === 2);
    return linted;
  }

  async function isIgnored(file: string, isNamed: boolean): Promise<boolean> {
    if (await instance.isPathIgnored(file)) return true;
    // A file without an extension is a script only if the user says so.
    return !spec.flat && ((!isNamed && !extname(file)) || !(await eslintrcCovers(instance, file)));
  }

  return { directory, version, lint, isIgnored };
}
