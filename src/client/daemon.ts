// Clients reach the daemon through this file, which starts it on demand.
import { createRequire } from "node:module";
import { type ErrorBody, Failure, NoDaemon, kindOf } from "../failure";
import { followUpdate, programPath } from "../programs";
import { pathsOf } from "../project/command-paths";
import type { Command, Params, Results } from "../protocol/requests";
import { unfinishedWrites } from "../recovery/journal";
import { openRuntime } from "../runtime";
import { Connection, ConnectionLost, type RequestOptions } from "./connection";
import { environmentBeforeShim } from "./environment";

/** A daemon that was killed still accepts connections for a moment, and then drops them too. */
const MAX_ATTEMPTS = 5;
const RETRY_PAUSE = 50;

export type Notify = (notice: string) => void;

/** What the daemon needs to know to answer as this process's own ESLint or Prettier would. */
export function caller(): Pick<Params<"lint">, "cwd" | "env"> {
  return { cwd: process.cwd(), env: environmentBeforeShim() };
}

export async function connect(): Promise<Connection> {
  followUpdate();
  const runtime = openRuntime();
  const running = await Connection.open(runtime.socket);
  // A warm call should not pay for loading node:child_process.
  return running ?? (await import("./start")).startDaemon(runtime);
}

/** Requests change nothing, so each is safe to repeat. */
export async function askThrough<C extends Command>(
  open: () => Promise<Connection>,
  ...request: [command: C, params: Params<C>, options?: RequestOptions]
): Promise<Results[C]> {
  for (let attempt = 1; ; attempt++) {
    const connection = await open();
    try {
      return await connection.request(...request);
    } catch (error) {
      // The daemon may have been on its way out, idle or killed, as we connected.
      if (!(error instanceof ConnectionLost) || attempt === MAX_ATTEMPTS) throw error;
    } finally {
      connection.close();
    }
    await new Promise((resolve) => setTimeout(resolve, attempt * RETRY_PAUSE));
  }
}

/** Makes one request on a connection of its own. */
export function ask<C extends Command>(
  command: C,
  params: Params<C>,
  options?: RequestOptions,
): Promise<Results[C]> {
  return askThrough(connect, command, params, options);
}

/** Asks once more if the daemon was stopped meanwhile, since the next one can answer. */
export function againIfStopped<T>(attempt: () => Promise<T>, signal: AbortSignal): Promise<T> {
  return attempt().catch((error: unknown) => {
    if (kindOf(error) === "cancelled" && !signal.aborted) return attempt();
    throw error;
  });
}

/** Names what a killed run has left, and throws if a file of this request may be half written. */
export async function refuseLeftovers(request: object, notify?: Notify): Promise<void> {
  const { env } = process;
  // A warm call should not pay for loading node:crypto.
  if (unfinishedWrites(env).length === 0) return;
  const { checkLeftovers } = await import("../recovery/leftovers");
  const refusal = checkLeftovers(env, () => pathsOf(request, process.cwd()), notify);
  if (refusal) throw refusal;
}

/** If no daemon can start, does the job cold, and tells `notify` why. */
export async function askOrRunCold<C extends "lint" | "fix" | "run">(
  command: C,
  params: Params<C>,
  notify?: Notify,
  options?: RequestOptions,
): Promise<Results[C]> {
  await refuseLeftovers(params, notify);
  try {
    return await ask(command, params, options);
  } catch (error) {
    if (!(error instanceof NoDaemon)) throw error;
    notify?.(`Running without the daemon. ${error.message}`);
    // This is a separate bundle, so that a warm call does not pay for parsing it.
    const { answerAlone } = createRequire(__filename)(programPath("standalone")) as {
      answerAlone: (request: unknown) => Promise<Results[C]>;
    };
    return answerAlone({ ...params, command }).catch((error: ErrorBody) => {
      throw error.kind ? Failure.from(error) : (error as unknown);
    });
  }
}
