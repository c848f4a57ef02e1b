// Lints or fixes saved files for a list, many to a request, so that the inputs are checked once for all.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Failure, toErrorBody } from "../../../failure";
import { bypassingHooks } from "../../../hooks/file-system";
import type { Batch } from "../calls";
import type { FileText } from "../../../protocol/worker";
import type { WorkerContext } from "../../../worker/context";

/** Results go back this often, unless checking the inputs would then take over a tenth of the time. */
const BATCH_TIME = 250;
const CHECK_FACTOR = 20;

export async function runBatch<T>(
  context: WorkerContext,
  files: string[],
  read: (file: string) => string,
  work: (source: FileText) => Promise<T>,
): Promise<Batch<T>> {
  const { freshness, store } = context;
  const end = performance.now() + Math.max(BATCH_TIME, CHECK_FACTOR * freshness.usage.checkTime);
  const results: Batch<T> = [];
  for (const file of files) {
    try {
      const text = bypassingHooks(() => (store.used.note("content", file), read(file)));
      results.push(await work({ file, text }));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      results.push({ error: toErrorBody(error) });
    }
    await nextTurn();
    if (context.isPauseAsked || freshness.isAnswerLost || performance.now() > end) break;
  }
  return results;
}
