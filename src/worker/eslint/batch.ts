// Lints saved files for a list, many to a request, so that the facts are checked once for all.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Failure, toErrorBody } from "../../failure";
import { bypassingHooks } from "../../hooks/file-system";
import { readSource } from "../../project/directories";
import type { LintResult } from "../../protocol/public";
import type { CallResult, FileText } from "../../protocol/worker";
import type { Workshop } from "../workshop";

/** Results go back this often, unless checking the facts would then take over a tenth of the time. */
const BATCH_TIME = 250;
const CHECK_FACTOR = 20;

export async function lintBatch(
  workshop: Workshop,
  files: string[],
  lint: (source: FileText) => Promise<LintResult>,
): Promise<CallResult<"lintSaved">> {
  const { freshness } = workshop;
  const end = Date.now() + Math.max(BATCH_TIME, CHECK_FACTOR * freshness.usage.checkTime);
  const results: CallResult<"lintSaved"> = [];
  for (const file of files) {
    try {
      const text = bypassingHooks(() => readSource(file));
      const result = await lint({ file, text });
      results.push({ result, text: result.problems.length > 0 ? text : "" });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      results.push({ error: toErrorBody(error) });
    }
    await nextTurn();
    if (workshop.isPauseAsked || freshness.isAnswerLost || Date.now() > end) break;
  }
  return results;
}
