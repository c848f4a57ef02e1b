import type { FixChoice, Fixed } from "../calls";
import type { LintResult } from "../../../protocol/public";
import type { CallArgs, EditorSpec, FileText } from "../../../protocol/worker";
import { currentScope } from "../../../freshness/readers";
import { send } from "../../../worker/link";
import type { RecentAnswers } from "../../../worker/recent-answers";
import type { Service } from "../../../worker/service";
import type { WorkerContext } from "../../../worker/context";
import { fixBatch, lintBatch } from "./batch";
import { type Engine, loadEngine, toLintResult } from "./engine";
import { type Fixer, fixText } from "./fixing";
import { inspectionService } from "./inspection";
import type { LinterHook } from "./linter-hook";
import { searchService } from "./search";
import { Suppressions } from "./suppressions";
import { isXoInput, loadXo } from "./xo";

export function eslintService(
  spec: EditorSpec,
  context: WorkerContext,
  hook: LinterHook,
  recent: Record<"lints" | "passes", RecentAnswers<LintResult>>,
): Service {
  const { freshness } = context;
  const isXo = spec.program === "xo";
  if (isXo)
    freshness.isPassing = (kind, path) => !currentScope().isLinting && isXoInput(kind, path);
  const { lints: memory, passes: passMemory } = recent;
  /** The files whose inputs this worker has gathered for itself. */
  const met = new Set<string>();
  let loading: Promise<Engine> | undefined;
  let bulk: Suppressions | undefined;
  const engine = (): Promise<Engine> => (loading ??= (isXo ? loadXo : loadEngine)(spec));

  async function suppressions(): Promise<Suppressions> {
    // Bulk suppressions are the work of ESLint's command, which xo does not run.
    return (bulk ??= new Suppressions(
      spec,
      isXo ? "0" : (spec.install.version ?? (await engine()).version),
    ));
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

  async function lintAndRemember(
    source: FileText,
    into: RecentAnswers<LintResult>,
  ): Promise<LintResult> {
    const { reuses } = hook.stored;
    const result = recallBeforeLoading(source) ?? (await lintAnew(source));
    // A stored answer rests on inputs that this worker may lack, so it is checked anew each time.
    if (hook.stored.reuses === reuses) into.remember(source, result);
    else if (!met.has(source.file)) send({ event: "recalled" });
    return result;
  }

  async function lintWithSuppressed(source: FileText): Promise<LintResult> {
    return memory.recall(source) ?? lintAndRemember(source, memory);
  }

  function recallPass(source: FileText): LintResult | undefined {
    const shared = hook.adapters.dependsOnFixFlag ? undefined : memory.recall(source);
    return shared ?? passMemory.recall(source);
  }

  async function lintForFixes(source: FileText): Promise<LintResult> {
    return (
      recallPass(source) ??
      hook.lintFor({ goal: "fixes" }, () => lintAndRemember(source, passMemory))
    );
  }

  async function lint(source: FileText, find = lintWithSuppressed): Promise<LintResult> {
    const result = await find(source);
    return { ...result, problems: await (await suppressions()).hide(source.file, result.problems) };
  }

  /** After a stored answer, or ahead of a save: loads what a lint needs, and watches its files. */
  async function warmUp(source: FileText): Promise<null> {
    if (met.has(source.file)) return null;
    met.add(source.file);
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
      if (!recallPass(source)) {
        if (args.onePass && hasLinted) return undefined;
        hasLinted = true;
        send({ event: "pass", text: pass > 0 ? source.text : undefined });
      }
      if (!isCounted) return lintForFixes(source);
      return hook.adapters.dependsOnFixFlag ? lintAnew(source) : lintWithSuppressed(source);
    });
  }

  return {
    ...inspectionService({
      spec,
      context,
      hook,
      engine,
      lint: lintAnew,
    }),
    ...searchService(context, engine),
    lint: (source) => lint(source),
    // These would push the editor's own answers out of memory.
    lintSaved: ({ files }) => lintBatch(context, files, (source) => lint(source, lintAnew)),
    fixSaved: ({ files, noFix }) =>
      fixBatch(context, files, (source) => fixWith({ ...source, noFix }, lintAnew)),
    fix,
    warmUp,
    async unusedSuppressions(source) {
      const { problems } = await lintWithSuppressed(source);
      return (await suppressions()).unused(source.file, problems);
    },
  };
}
