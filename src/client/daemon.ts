// Reaching the daemon, which starts on demand.
import type { Command, Params, Results } from "../protocol";
import { allSockets, openRuntime } from "../runtime";
import { Connection, ConnectionLost, type RequestOptions } from "./connection";

/** A daemon that was killed still accepts connections for a moment, and then drops them too. */
const MAX_ATTEMPTS = 3;
const RETRY_PAUSE = 50;

/** What the daemon needs to know to answer as this process's own ESLint or Prettier would. */
export function caller(): Pick<Params<"lint">, "cwd" | "env" | "node"> {
  return {
    cwd: process.cwd(),
    env: process.env as Record<string, string>,
    node: process.execPath,
  };
}

export async function connect(): Promise<Connection> {
  const runtime = openRuntime();
  const running = await Connection.open(runtime.socket);
  // A warm call should not pay for loading node:child_process.
  return running ?? (await import("./start")).startDaemon(runtime);
}

/** Makes one request on a connection of its own. */
export async function ask<C extends Command>(
  command: C,
  params: Params<C>,
  options?: RequestOptions,
): Promise<Results[C]> {
  for (let attempt = 1; ; attempt++) {
    const connection = await connect();
    try {
      return await connection.request(command, params, options);
    } catch (error) {
      // The daemon may have been on its way out, idle or killed, as we connected.
      if (!(error instanceof ConnectionLost) || attempt === MAX_ATTEMPTS) throw error;
    } finally {
      connection.close();
    }
    await new Promise((resolve) => setTimeout(resolve, attempt * RETRY_PAUSE));
  }
}

/** Stops all the user's daemons, and gives their number once they are gone. */
export async function stopAll(): Promise<number> {
  let stopped = 0;
  for (const socket of allSockets(openRuntime())) {
    const connection = await Connection.open(socket);
    if (!connection) continue;
    await Promise.allSettled([connection.request("stop", {}), connection.closed]);
    stopped++;
  }
  return stopped;
}
