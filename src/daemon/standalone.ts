// If no daemon can start, a command answers its one request here, with new workers.
import { prune } from "../housekeeping";
import type { Command, Results } from "../protocol/requests";
import { type ToolRequest, answer, contextOf } from "../requests/answer";
import { Pool } from "../scheduler/pool";
import { allEnded } from "../scheduler/process-groups";

export async function answerAlone(request: ToolRequest): Promise<Results[Command]> {
  const pool = new Pool(() => {});
  try {
    return await answer(contextOf(request, pool, new AbortController().signal), request);
  } finally {
    await Promise.all([pool.stop(), allEnded()]);
    await prune();
  }
}
