// What the tools and the code that answers requests have in common.
import { Failure } from "../failure";
import { type Skipped, type Subject, type Target, ifTrusted } from "../project/target";
import type { Caller } from "../scheduler/job";
import type { Pool } from "../scheduler/pool";

/** Who asks, and the workers that can answer. */
export interface Context extends Caller, Omit<Subject, "file"> {
  pool: Pool;
}

export interface Document {
  file: string;
  text: string;
  language?: string;
}

/** Asks a tool what serves a file, and refuses a config or an install that is another user's. */
export function findTarget(
  tool: { find(subject: Subject): Target },
  { env, options }: Context,
  file: string,
): Target {
  const subject = { file, env, options };
  return ifTrusted(tool.find(subject), subject);
}

/** A file that a worker refuses to load counts as one that the daemon has refused. */
export function skipIfRefused(error: unknown): Skipped {
  if (!(error instanceof Failure) || error.kind !== "untrusted") throw error;
  return { skipped: error.message, isRefused: true };
}
