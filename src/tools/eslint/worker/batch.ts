// Lints or fixes saved files for a list, many to a request, so that the inputs are checked once for all.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Failure, toErrorBody } from "../../../failure";
import { bypassingHooks } from "../../../hooks/file-system";
import { readSource } from "../../../project/directories";
import { readExactly } from "../../../project/source";
import type { Batch, Fixed } from "../calls";
import type { LintResult } from "../../../protocol/public";
import type { CallResult, FileText } from "../../../protocol/worker";
import type { WorkerContext } from "../../../worker/context";

/** Results go back this often, unless checking the inputs would then take over a tenth of the time. */
const BATCH_TIME = 250;
const CHECK_FACTOR = 20;

async function inTurn<T>(
  context: WorkerContext,
  files: string[],
  work: (file: string) => Promise<T>,
): Promise<Batch<T>> {
  const { freshness } = context;
  const end = Date.now() + Math.max(BATCH_TIME, CHECK_FACTOR * freshness.usage.checkTime);
  const results: Batch<T> = [];
  for (const file of files) {
    try {
      results.push(await work(file));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      results.push({ error: toErrorBody(error) });
    }
    await nextTurn();
    if (context.isPauseAsked || freshness.isAnswerLost || Date.now() > end) break;
  }
  return results;
}

export function lintBatch(
  context: WorkerContext,
  files: string[],
  lint: (source: FileText) => Promise<LintResult>,
): Promise<CallResult<"lintSaved">> {
  return inTurn(context, files, async (file) => {
    const text = bypassingHooks(() => readSource(file));
    const result = await lint({ file, text });
    return { result, text: result.problems.length > 0 ? text : "" };
  });
}

export function fixBatch(
  context: WorkerContext,
  files: string[],
  fix: (source: FileText) => Promise<Fixed>,
): Promise<CallResult<"fixSaved">> {
  return inTurn(context, files, async (file) => {
    const text = bypassingHooks(() => readExactly(file));
    return { result: await fix({ file, text }), text };
  });
}
