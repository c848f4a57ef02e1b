// Calls that look into a lint, for `keg doctor`, :KegProfile and the rule workbench.
import type { Linter, SourceCode } from "eslint";
import { Failure, headline } from "../../../failure";
import type { Profile } from "../../../protocol/private";
import type { LintResult } from "../../../protocol/public";
import type { EditorSpec, FileText } from "../../../protocol/worker";
import { withoutBom } from "../../../text/fixes";
import type { Service, WorkerContext } from "../../../worker/context";
import type { Engine } from "./engine";
import { ignoringPattern, placeOfPattern } from "./ignoring-pattern";
import type { LinterHook, VerifyOptions } from "./linter-hook";
import { search, treeOf } from "./tree";
import { bypassingHooks } from "../../../hooks/file-system";
import { whyIgnored } from "../../../project/ignore-files";
import { outerConfig } from "../find";

/** Only ESLint 9 and later keep times. */
type TimingLinter = Omit<Linter, "getTimes"> & Partial<Pick<Linter, "getTimes">>;

/** `lint` must really lint, rather than give a remembered answer. */
export function inspectionService(
  spec: EditorSpec,
  { store, freshness }: WorkerContext,
  hook: LinterHook,
  engine: () => Promise<Engine>,
  lint: (source: FileText) => Promise<LintResult>,
): Service {
  /** Gives the linter that did the work, unless the file was skipped. */
  async function probe(
    source: FileText,
    options: VerifyOptions,
  ): Promise<LintResult & { linter?: TimingLinter }> {
    let linter: TimingLinter | undefined;
    const after = (used: TimingLinter): void => void (linter = used);
    const result = await hook.lintFor({ goal: "inspection", options, after }, () => lint(source));
    return { ...result, linter };
  }

  /** Gives the reason, for a file that ESLint passes over. */
  async function parse(source: FileText): Promise<SourceCode | string> {
    const { linter, problems, skipped } = await probe(source, { ruleFilter: () => false });
    if (skipped) return skipped;
    const fatal = problems.find((problem) => problem.fatal);
    if (fatal) {
      const place = fatal.line ? `${fatal.line}:${fatal.column ?? 1}: ` : "";
      throw new Failure("syntax", place + headline(fatal.message));
    }
    const parsed = linter?.getSourceCode();
    return parsed?.text === withoutBom(source.text)
      ? parsed
      : "A processor cuts this file into blocks, so it has no one tree.";
  }

  async function profile(source: FileText): Promise<Profile> {
    // After another text, this lint costs what one after an edit does.
    const { linter, skipped } = await probe({ ...source, text: `${source.text}\n` }, {});
    if (skipped) throw new Failure("request", skipped);
    const stats = linter?.getTimes !== undefined;
    // Only this method starts ESLint's clocks from zero.
    if (stats) linter.verifyAndFix("", {}, { stats } as Linter.FixOptions);

    const { adapters } = hook;
    const [start, typesBefore] = [performance.now(), adapters.types.milliseconds];
    await probe(source, { stats });
    const total = performance.now() - start;
    const types = adapters.types.milliseconds - typesBefore;
    const times = linter?.getTimes?.().passes[0];

    const parts = Object.entries(times?.rules ?? {}).map(([name, { total }]) => ({
      name,
      milliseconds: total,
    }));
    if (times?.parse) parts.push({ name: "(parsing)", milliseconds: times.parse.total - types });
    if (types > 0) parts.push({ name: "(types)", milliseconds: types });
    const rest = parts.reduce((left, { milliseconds }) => left - milliseconds, total);
    const name = stats ? "(ESLint itself)" : "(the rest: ESLint before 9 does not time rules)";
    parts.push({ name, milliseconds: Math.max(rest, 0) });
    return { total, parts: parts.sort((a, b) => b.milliseconds - a.milliseconds) };
  }

  return {
    profile,

    async describe(source) {
      const { directory } = await engine();
      const { skipped } = await lint(source);
      const pattern =
        skipped && spec.flat
          ? await ignoringPattern(directory, source.file, () => lint(source))
          : undefined;
      const explain = (): string | undefined => {
        if (!spec.flat) return whyIgnored(source.file, `${spec.cwd}/.eslintignore`);
        return pattern ? placeOfPattern(pattern, spec.config) : undefined;
      };
      const outer = bypassingHooks(() => outerConfig(spec));
      return {
        node: process.version,
        whyNotStored: store.whyNotKeeping,
        impurities: [...freshness.impurities.values()],
        unsupported: hook.adapters.unsupported,
        notes: outer
          ? [`\`eslint\` would take ${outer} instead, if it were run in that directory.`]
          : [],
        whyIgnored: skipped ? bypassingHooks(explain) : undefined,
      };
    },

    async load({ file }) {
      await (await engine()).isIgnored(file);
      return null;
    },

    async ast(source) {
      const parsed = await parse(source);
      if (typeof parsed === "string") throw new Failure("request", parsed);
      return treeOf(parsed);
    },

    async query({ selector, ...source }) {
      const parsed = await parse(source);
      return typeof parsed === "string" ? [] : search(parsed, selector);
    },
  };
}
