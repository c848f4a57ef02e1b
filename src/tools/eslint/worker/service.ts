import type { EarlyResult, LintResult } from "../../../protocol/public";
import type { CallArgs, EditorSpec, FileText, FixChoice, Fixed } from "../../../protocol/worker";
import { currentScope } from "../../../freshness/readers";
import { readSource } from "../../../project/directories";
import { readExactly } from "../../../project/source";
import { send } from "../../../worker/link";
import type { Service, WorkerContext } from "../../../worker/context";
import { runBatch } from "./batch";
import { type Engine, loadEngine, toLintResult } from "./engine";
import { type Fixer, fixText } from "./fixing";
import { inspectionService } from "./inspection";
import type { LinterHook, Purpose } from "./linter-hook";
import { searchService } from "./search";
import { Suppressions, withHints } from "./suppressions";
import { isXoInput, loadXo } from "./xo";

export function eslintService(spec: EditorSpec, context: WorkerContext, hook: LinterHook): Service {
  const { freshness, recent } = context;
  const isXo = spec.program === "xo";
  if (isXo) freshness.isExempt = (kind, path) => !currentScope().isLinting && isXoInput(kind, path);
  /** The files that have been linted to warm up, so that this worker has recorded their inputs. */
  const warmedUp = new Set<string>();
  let loading: Promise<Engine> | undefined;
  let bulk: Suppressions | undefined;
  const engine = (): Promise<Engine> => (loading ??= (isXo ? loadXo : loadEngine)(spec));

  async function suppressions(): Promise<Suppressions> {
    // Bulk suppressions are the work of ESLint's command, which xo does not run.
    const version = isXo ? "0" : (spec.install.version ?? (await engine()).version);
    return (bulk ??= new Suppressions(spec, version));
  }

  async function lintAnew(source: FileText): Promise<LintResult> {
    return (await engine()).lint(source).catch((error: unknown) => {
      throw hook.asFailure(error);
    });
  }

  function recallBeforeLoading(source: FileText): LintResult | undefined {
    const isPlain = spec.flat && spec.flags.length === 0;
    const stored = isPlain && !freshness.hasLinted && hook.stored.recall(source);
    return stored ? { ...toLintResult(stored.messages, {}), rules: stored.docs ?? {} } : undefined;
  }

  async function lintAndRemember(source: FileText, kind: "lint" | "fix pass"): Promise<LintResult> {
    const { reuses } = hook.stored;
    const result = recallBeforeLoading(source) ?? (await lintAnew(source));
    // A stored answer has inputs that this worker may not have recorded, so it is not remembered.
    if (hook.stored.reuses === reuses) recent.remember(kind, source, result);
    else if (!warmedUp.has(source.file)) send({ event: "recalled" });
    return result;
  }

  async function lintWithSuppressed(source: FileText): Promise<LintResult> {
    return recent.recall<LintResult>("lint", source) ?? lintAndRemember(source, "lint");
  }

  function recallPass(source: FileText): LintResult | undefined {
    const shared = hook.adapters.types.dependsOnFixFlag
      ? undefined
      : recent.recall<LintResult>("lint", source);
    return shared ?? recent.recall<LintResult>("fix pass", source);
  }

  async function lint(source: FileText, find = lintWithSuppressed): Promise<LintResult> {
    const result = await find(source);
    const { shown } = await (await suppressions()).apply(source.file, result.problems);
    const problems = source.showSuppressed ? withHints(shown, result.problems) : shown;
    return { ...result, problems };
  }

  async function lintEarly(source: FileText): Promise<EarlyResult | null> {
    // Another request for this text may have been served meanwhile.
    const known = recent.recall("lint", source)
      ? null
      : recent.recall<EarlyResult>("early", source);
    if (known !== undefined || recallBeforeLoading(source)) return known ?? null;
    const purpose: Purpose = { goal: "early" };
    const eslint = await engine();
    const pass = (): Promise<LintResult> => hook.lintFor(purpose, () => eslint.lint(source));
    // The complete lint tells whether a rule really fails.
    const result = await lint(source, pass).catch((error: unknown) => {
      if (!hook.hasThrown(error)) throw error;
    });
    if (!result || !purpose.hasRun || result.problems.some(({ fatal }) => fatal)) return null;
    // Whether a directive is unused depends on all rules.
    const problems = result.problems.filter(({ ruleId }) => ruleId !== null);
    const pending = [null, ...hook.early.pending];
    return recent.remember("early", source, { ...result, problems, pending });
  }

  async function lintCompletely(source: FileText): Promise<LintResult> {
    const result = await lint(source);
    const early = recent.recall<EarlyResult>("early", source);
    const reported = result.problems.filter(({ isSuppressed }) => !isSuppressed);
    if (early && !freshness.isAnswerLost) hook.early.compare(early.problems, reported);
    return result;
  }

  /** Loads what a lint needs and records its inputs, after a stored answer or ahead of a save. */
  async function warmUp(source: FileText): Promise<null> {
    if (warmedUp.has(source.file)) return null;
    warmedUp.add(source.file);
    await hook.lintFor({ goal: "warm-up" }, () => lintAnew(source));
    if (spec.purpose === "editor" && spec.flat && !hook.stored.recall(source))
      send({ event: "changed" });
    return null;
  }

  async function fixWith(args: FileText & FixChoice, lint: Fixer["lint"]): Promise<Fixed> {
    return fixText(args, {
      lint: async (source, pass) => (freshness.isAnswerLost ? undefined : lint(source, pass)),
      suppressions: await suppressions(),
      eslintVersion: async () => (await engine()).version,
    });
  }

  async function fix(args: CallArgs<"fix">): Promise<Fixed> {
    // A count of suppressions needs the problems of every rule.
    const isCounted = await (await suppressions()).mustStayUsed(args.file);
    let hasLinted = false;
    return fixWith(args, async (source, pass) => {
      const remembered = recallPass(source);
      if (!remembered) {
        if (args.onePass && hasLinted) return undefined;
        hasLinted = true;
        send({ event: "pass", text: pass > 0 ? source.text : undefined });
      }
      if (isCounted)
        return (hook.adapters.types.dependsOnFixFlag ? lintAnew : lintWithSuppressed)(source);
      return (
        remembered ?? hook.lintFor({ goal: "fixes" }, () => lintAndRemember(source, "fix pass"))
      );
    });
  }

  return {
    ...inspectionService(spec, context, hook, engine, lintAnew),
    ...searchService(context, engine),
    lintEarly,
    lint: lintCompletely,
    // These bypass the recent answers, where they would push out the editor's own.
    lintSaved: ({ files }) =>
      runBatch(context, files, readSource, async (source) => {
        const result = await lint(source, lintAnew);
        return { result, text: result.problems.length > 0 ? source.text : "" };
      }),
    fixSaved: ({ files, noFix }) =>
      runBatch(context, files, readExactly, async (source) => {
        return { result: await fixWith({ ...source, noFix }, lintAnew), text: source.text };
      }),
    fix,
    warmUp,
    async unusedSuppressions(source) {
      const { problems } = await lintWithSuppressed(source);
      return (await (await suppressions()).apply(source.file, problems)).unused;
    },
  };
}
