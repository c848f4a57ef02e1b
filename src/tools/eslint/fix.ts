// ESLint's fixes, for one text or for many files.
import { digest } from "../../digest";
import type { Served, Skipped } from "../../project/target";
import type { Fixed } from "../../protocol/worker";
import { MAX_FIX_PASSES } from "../../text/fixes";
import { type Context, skipIfRefused } from "../context";
import type { FixResult, FixedFiles } from "../tool";
import { hostOf } from "./find";
import { linterIn } from "./find-linter";
import { Walk } from "./walk";

/** `given` is the text that the passes began with. It is not kept, since there may be thousands. */
function toFixResult(context: Context, target: Served, given: string, fixed: Fixed): FixResult {
  const { spec, file } = target;
  const { skipped, fatal, unused } = fixed;
  const text = fixed.text === given ? undefined : fixed.text;
  const result = { text, fatal, skipped: skipped === undefined ? undefined : { skipped } };
  if (!unused) return result;

  /** `eslint FILE` fails once a suppressed problem is gone, so a save must not remove one. */
  const holdBack: FixResult["holdBack"] = async (final, typed) => {
    const isNew = (rule: string): boolean => !unused.typed.includes(rule);
    const inFinal =
      final === (text ?? typed)
        ? unused.fixed
        : await context.pool.call(spec, "unusedSuppressions", { file, text: final }, context);
    const rules = inFinal.filter(isNew);
    if (rules.length === 0) return undefined;
    const reason = `Held back: it would outdate the suppressions of ${rules.join(", ")}.`;
    return { text: unused.fixed.some(isNew) ? typed : (text ?? typed), reason };
  };
  return { ...result, holdBack };
}

/** Vendored code is left alone where `eslint --fix FILE` in the project around it would do so. */
async function ignoredByHost(
  context: Context,
  host: string,
  file: string,
): Promise<Skipped | undefined> {
  const target = linterIn(context, host);
  if ("skipped" in target) return undefined;
  const args = { paths: [file] };
  const ignored = await context.pool.call(target.spec, "ignoredInPackages", args, context);
  return ignored.length > 0 ? { skipped: `The ESLint config in ${host} ignores it.` } : undefined;
}

export async function fix(
  context: Context,
  target: Served,
  text: string,
  rule?: string,
): Promise<FixResult> {
  const host = hostOf(target.spec);
  const skipped = host && (await ignoredByHost(context, host, target.file).catch(skipIfRefused));
  if (skipped) return { skipped };
  const { noFix } = context.options;
  // In the background each pass is a job of its own, so a real request waits for one at most.
  const args = { file: target.file, text, noFix, rule, onePass: context.background };
  for (let passes = 1; ; passes++) {
    const fixed = await context.pool.call(target.spec, "fix", args, context).catch(skipIfRefused);
    if (!("text" in fixed)) return { skipped: fixed };
    if (fixed.done || passes === MAX_FIX_PASSES) return toFixResult(context, target, text, fixed);
  }
}

/** Each file goes through all its passes once, in ESLint's order, as under `eslint --fix`. */
export async function fixFiles(
  caller: Context,
  paths: string[],
  onProgress: (done: number, total: number) => void,
): Promise<FixedFiles> {
  const walk = new Walk(caller, { paths });
  const { context } = walk;
  const { noFix } = context.options;
  const results: FixedFiles["results"] = new Map();
  for await (const { spec, files } of walk.packages()) {
    await walk.inBatches(
      files,
      (files) => context.pool.call(spec, "fixSaved", { files, noFix }, context),
      ({ name, path }, { result, text }) => {
        const fixed = toFixResult(caller, { spec, file: path }, text, result);
        results.set(name, { ...fixed, hash: digest(text) });
        onProgress(results.size, walk.total);
      },
    );
  }
  const failures = [...walk.failures];
  return { results, failures, failed: walk.failed, whyNone: walk.whySkipped };
}
