// Lints and fixes one text with the project's Stylelint.
import { existsSync, readFileSync } from "node:fs";
import { join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { bypassingHooks } from "../../../hooks/file-system";
import { packageDirectory } from "../../../hooks/modules";
import type { LintResult, Problem } from "../../../protocol/public";
import type { EditorSpec, FileText, Fixed } from "../../../protocol/worker";
import { applyFixes } from "../../../text/fixes";
import type { Service, WorkerContext } from "../../../worker/context";
import { send } from "../../../worker/link";
import { ifAllowed, undeclaredPlugins } from "../../../worker/plugins";
import { valuesOf } from "../../script-flags";
import { CSS, FLAGS, STYLE_SHEET, callsAt, isInScript, isOfOtherKind } from "../find";

interface Warning extends Pick<Problem, "line" | "column" | "endLine" | "endColumn" | "fix"> {
  rule: string;
  severity: "error" | "warning";
  text: string;
  url?: string;
}

interface Outcome {
  code?: string;
  ruleMetadata: Record<string, { url?: string } | undefined>;
  results: {
    ignored?: boolean;
    warnings: Warning[];
    parseErrors: Warning[];
    invalidOptionWarnings: { text: string }[];
  }[];
}

interface Api {
  lint(options: object): Promise<Outcome>;
  resolveConfig(file: string, options: object): Promise<{ customSyntax?: unknown } | undefined>;
}

const IGNORED = "Stylelint ignores it.";
const NO_SYNTAX = "Stylelint's config has no customSyntax for this kind of file.";
const SOURCE = "Stylelint";

/** Makes the options that the command makes of its flags. */
function optionsOf({ flags, cwd }: EditorSpec): Record<string, unknown> {
  const { config, ...others } = valuesOf(flags, FLAGS);
  const camelCased = Object.entries(others).map(([name, value]): [string, unknown] => [
    name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()),
    value,
  ]);
  const isPath = typeof config === "string" && existsSync(resolve(cwd, config));
  const named = isPath
    ? { configFile: resolve(cwd, config) }
    : config
      ? { config: { extends: config } }
      : {};
  return { ...Object.fromEntries(camelCased), ...named, cwd, quietDeprecationWarnings: true };
}

function problemOf({
  rule,
  severity,
  text,
  line,
  column,
  endLine,
  endColumn,
  fix,
}: Warning): Problem {
  const message = text.endsWith(` (${rule})`) ? text.slice(0, -rule.length - 3) : text;
  const problem = { message, line, column, endLine, endColumn, source: SOURCE };
  if (rule === "CssSyntaxError" || !rule)
    return { ...problem, ruleId: null, severity: 2, fatal: true };
  return { ...problem, ruleId: rule, severity: severity === "error" ? 2 : 1, fix };
}

/** Stylelint applies its suppressions only to files that it reads itself. */
function withoutSuppressed(problems: Problem[], cwd: string, file: string): Problem[] {
  const path = join(cwd, "stylelint-suppressions.json");
  if (!existsSync(path)) return problems;
  type Counts = Record<string, Record<string, { count: number } | undefined> | undefined>;
  const counts = (JSON.parse(readFileSync(path, "utf8")) as Counts)[relative(cwd, file)] ?? {};
  const errors = problems.filter(({ severity }) => severity === 2);
  const hidden = Object.keys(counts).filter(
    (rule) => errors.filter(({ ruleId }) => ruleId === rule).length <= (counts[rule]?.count ?? 0),
  );
  return problems.filter(({ ruleId, severity }) => severity < 2 || !hidden.includes(ruleId ?? ""));
}

export function stylelintService(spec: EditorSpec, { freshness, recent }: WorkerContext): Service {
  const entry = join(packageDirectory("stylelint", spec.install), "lib/index.mjs");
  const loaded = import(pathToFileURL(entry).href).then(
    (module: { default: Api }) => module.default,
  );
  const options = optionsOf(spec);

  /** A syntax for all files is not meant for a component's markup, or for a kind that the scripts leave out. */
  async function hasSyntax(file: string, isLeftOut: boolean): Promise<boolean> {
    if (CSS.test(file) || options.customSyntax) return true;
    const syntaxOf = async (name: string): Promise<unknown> =>
      (await (await loaded).resolveConfig(name, options))?.customSyntax;
    const own = await syntaxOf(file);
    return (
      own !== undefined &&
      ((STYLE_SHEET.test(file) && !isLeftOut) || own !== (await syntaxOf(`${file}.other`)))
    );
  }

  async function isTaken(file: string): Promise<boolean> {
    freshness.dependOn(join(spec.cwd, "package.json"));
    const calls = bypassingHooks(() => callsAt(spec.cwd));
    return isInScript(calls, file) === true || hasSyntax(file, isOfOtherKind(calls, file));
  }

  async function run(
    { file, text }: FileText,
    fix: boolean,
  ): Promise<LintResult & { code?: string }> {
    if (!(await isTaken(file))) return { problems: [], rules: {}, skipped: NO_SYNTAX };
    const stylelint = await loaded;
    send({ event: "loading", loading: false });
    const given = { code: text, codeFilename: file, fix, computeEditInfo: !fix, cache: false };
    const { results, ruleMetadata, code } = await stylelint.lint({ ...options, ...given });
    const [result] = results;
    if (!result || result.ignored) return { problems: [], rules: {}, skipped: IGNORED };
    const ofConfig = result.invalidOptionWarnings.map(({ text: message }): Problem => ({
      ruleId: null,
      severity: 2,
      message,
      source: SOURCE,
    }));
    const unparsed = result.parseErrors.map((each) => ({ ...problemOf(each), fatal: undefined }));
    const found = withoutSuppressed(result.warnings.map(problemOf), spec.cwd, file);
    const rules = Object.fromEntries(
      result.warnings.map(({ rule, url }) => [rule, { url: url ?? ruleMetadata[rule]?.url }]),
    );
    return { problems: [...ofConfig, ...unparsed, ...found], rules, code };
  }

  /** Where styles are embedded in another language, Stylelint may misplace the edit of a single fix. */
  async function withSoundFixes(source: FileText, result: LintResult): Promise<LintResult> {
    const { file, text } = source;
    const fixes = result.problems.flatMap((problem) => problem.fix ?? []);
    if (fixes.length === 0 || CSS.test(file) || STYLE_SHEET.test(file)) return result;
    const edited = applyFixes(text, fixes);
    const { code = edited } = await run({ file, text: edited }, true);
    if (code === (await fix(source)).text) return result;
    return { ...result, problems: result.problems.map((each) => ({ ...each, fix: undefined })) };
  }

  async function lint(source: FileText): Promise<LintResult> {
    return (
      recent.recall("lint", source) ??
      recent.remember("lint", source, await withSoundFixes(source, await run(source, false)))
    );
  }

  async function fix(source: FileText): Promise<Fixed> {
    const known = recent.recall<Fixed>("fix", source);
    if (known) return known;
    const { problems, skipped, code = source.text } = await run(source, true);
    const fatal = problems.find((problem) => problem.fatal);
    const text = fatal || skipped ? source.text : code;
    return recent.remember("fix", source, { done: true, text, skipped, fatal });
  }

  const load = async ({ file }: FileText): Promise<null> => (
    await run({ file, text: "" }, false),
    null
  );

  return {
    lint: (source) => ifAllowed(freshness, () => lint(source), { problems: [], rules: {} }),
    fix: (source) => ifAllowed(freshness, () => fix(source), { done: true, text: source.text }),
    load,
    warmUp: load,
    async covered({ files }) {
      const taken = [];
      for (const file of files) if (await isTaken(file)) taken.push(file);
      return taken;
    },
    async describe(source) {
      await load(source);
      const impurities = [...freshness.impurities.values(), ...undeclaredPlugins(freshness)];
      return { node: process.version, impurities };
    },
  };
}
