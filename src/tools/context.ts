// What the tools and the code that answers requests have in common.
import { Failure } from "../failure";
import { type DiskMemo, withMemo } from "../project/directories";
import { type Served, type Skipped, type Subject, type Target, ifTrusted } from "../project/target";
import type { EarlyResult, LintResult } from "../protocol/public";
import type { Caller } from "../scheduler/job";
import type { Pool } from "../scheduler/pool";
import type { Server, ServerKind } from "../servers/server";
import type { ServerScope, Servers } from "../servers/servers";

/** Who asks, and the workers and servers that can answer. */
export interface Context extends Caller, Omit<Subject, "file"> {
  pool: Pool;
  servers: Servers;
  /** This lasts for one request, so that the next looks at the disk anew. */
  disk: DiskMemo;
  /** The servers that this request has taken so far. */
  scope?: ServerScope;
  /** Whether problems are to come with their fixes, from a tool that has to be asked for them. */
  withFixes?: boolean;
  /** A linter may call this with the problems of its quick rules. */
  onEarly?: (early: EarlyResult) => void;
  /** Set after an edit, when the first problems count for more than the time that all take. */
  followsEdit?: boolean;
}

export interface Document {
  file: string;
  text: string;
  language?: string;
}

export function isTurnedOff({ id = "" }: { id?: string }, { tools }: Subject["options"]): boolean {
  return !(tools?.[id] ?? true);
}

/** Asks a tool what serves a file, and refuses a config or an install that is another user's. */
export function findTarget(
  tool: { id?: string; find(subject: Subject): Target },
  { env, options, disk }: Context,
  file: string,
): Target {
  const subject = { file, env, options };
  if (isTurnedOff(tool, options))
    return { skipped: 'The option "tools" turns it off.', isUnused: true };
  return withMemo(disk, () => ifTrusted(tool.find(subject), subject));
}

/** A file that a worker refuses to load counts as one that the daemon has refused. */
export function skipIfRefused(error: unknown): Skipped {
  if (!(error instanceof Failure) || error.kind !== "untrusted") throw error;
  return { skipped: error.message, isRefused: true };
}

/** Of several tools' reasons to pass over a file, gives the one that tells the user most. */
export function reasonAmong(reasons: Skipped[]): Skipped | undefined {
  const ofUsed = reasons.filter(({ isUnused }) => !isUnused);
  return reasons.find(({ isRefused }) => isRefused) ?? ofUsed[0] ?? reasons[0];
}

/** All that `work` asks of a tool goes to one server, which is ended afterwards. */
export function withServers<T>(
  context: Context,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  return context.scope
    ? work(context)
    : context.servers.inScope((scope) => work({ ...context, scope }));
}

export function useServer<T>(
  context: Context,
  target: Served,
  kind: ServerKind,
  work: (server: Server) => Promise<T>,
): Promise<T> {
  return context.servers.use(context, target, kind, work);
}

export function prepareServer(context: Context, { spec }: Served, kind: ServerKind): Promise<void> {
  return context.servers.prepare(context, spec, kind);
}

/** Lints one text with a tool that runs in a worker. */
export async function lintInWorker(
  context: Context,
  target: Served,
  text: string,
): Promise<LintResult & Partial<Skipped>> {
  const args = { file: target.file, text, showSuppressed: Boolean(context.options.showSuppressed) };
  const result = await context.pool.call(target.spec, "lint", args, context).catch(skipIfRefused);
  return "problems" in result ? result : { problems: [], rules: {}, ...result };
}
