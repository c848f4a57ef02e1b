// If no daemon can start, a command answers its one request here, with new workers.
import { prune } from "../housekeeping";
import type { Command, Results } from "../protocol/requests";
import { type ToolRequest, answer, contextOf } from "../requests/answer";
import { Pool } from "../scheduler/pool";
import { allEnded } from "../scheduler/process-groups";
import { Servers } from "../servers/servers";

export async function answerAlone(request: ToolRequest): Promise<Results[Command]> {
  const [pool, servers] = [new Pool(() => {}), new Servers(() => {})];
  try {
    return await answer(
      contextOf(request, { pool, servers }, new AbortController().signal),
      request,
    );
  } finally {
    servers.stop();
    await Promise.all([pool.stop(), allEnded()]);
    await prune();
  }
}
