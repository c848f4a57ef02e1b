import type { LintResult, Problem } from "../../protocol";
import type { CallArgs, CallResult, Source } from "../../worker-protocol";
import { MAX_FIX_PASSES, applyFixes } from "../../text/fixes";
import { matchesRule } from "../../text/rule-patterns";
import { currentScope } from "../../freshness/readers";
import { isXoInput } from "../../freshness/recorders/passing-reads";
import { Memory } from "../memory";
import type { Service } from "../service";
import type { Workshop } from "../workshop";
import { lintBatch } from "./batch";
import { loadEngine } from "./engine";
import { inspectionService } from "./inspection";
import type { LinterHook } from "./linter-hook";
import { Suppressions } from "./suppressions";
import { loadXo } from "./xo";

export function eslintService(workshop: Workshop, hook: LinterHook): Service {
  const { spec, freshness } = workshop;
  if (spec.xo)
    freshness.isPassing = (kind, path) => !currentScope().isLinting && isXoInput(kind, path);
  const memory = new Memory<LintResult>();
  freshness.onChange.push((onlyFile) => memory.forgetOthersThan(onlyFile));
  const loaded = (spec.xo ? loadXo : loadEngine)(spec).then((engine) => ({
    engine,
    // Bulk suppressions are the work of ESLint's command, which xo does not run.
    suppressions: new Suppressions(spec, spec.xo ? "0" : engine.version),
  }));

  async function lintAnew(source: Source): Promise<LintResult> {
    const { engine } = await loaded;
    return engine.lint(source).catch((error: unknown) => {
      throw hook.asFailure(error);
    });
  }

  async function lintWithSuppressed(source: Source): Promise<LintResult> {
    return memory.recall(source) ?? memory.remember(source, await lintAnew(source));
  }

  async function lint(source: Source, find = lintWithSuppressed): Promise<LintResult> {
    const result = await find(source);
    const { suppressions } = await loaded;
    return { ...result, problems: suppressions.hide(source.file, result.problems) };
  }

  /** ESLint's loop of lint and fix, run here so that each pass is remembered and none is repeated. */
  async function fix(args: CallArgs<"fix">): Promise<CallResult<"fix">> {
    const { file, noFix = [], rule, onePass } = args;
    const wanted = ({ ruleId }: Problem): boolean =>
      rule ? ruleId === rule : !noFix.some((pattern) => matchesRule(pattern, ruleId));
    const hasSuppressions = (await loaded).suppressions.covers(file);
    const texts = [args.text];
    let { text } = args;
    let hasLinted = false;

    for (let pass = 0; pass < MAX_FIX_PASSES && !freshness.isAnswerLost; pass++) {
      if (!memory.recall({ file, text })) {
        if (onePass && hasLinted) return { done: false, text };
        hasLinted = true;
      }
      const { problems, skipped } = await lint({ file, text });
      const fatal = problems.find((problem) => problem.fatal);
      const fixed = applyFixes(
        text,
        problems.filter(wanted).flatMap((problem) => problem.fix ?? []),
      );
      if (fixed === text) return { done: true, text, skipped, fatal, hasSuppressions };
      text = fixed;
      // Two rules undo each other's fixes.
      if (texts.at(-2) === text) break;
      texts.push(text);
    }
    return { done: true, text, hasSuppressions };
  }

  return {
    ...inspectionService({
      workshop,
      hook,
      engine: async () => (await loaded).engine,
      lint: lintAnew,
    }),
    lint: (source) => lint(source),
    // These would push the editor's own answers out of memory.
    lintSaved: ({ files }) => lintBatch(workshop, files, (source) => lint(source, lintAnew)),
    fix,
    async outdatedSuppressions(source) {
      const { problems } = await lintWithSuppressed(source);
      return (await loaded).suppressions.outdated(source.file, problems);
    },
  };
}
