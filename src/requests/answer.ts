// Routes a request that needs the tools to the code that answers it.
import { Failure } from "../failure";
import type { LintResult } from "../protocol/public";
import type { Command, Request, RequestOf, Results } from "../protocol/requests";
import { toText } from "../text/vim-buffer";
import { FIXERS, TOOLS, toolsWithIds } from "../tools";
import { type Context, withServers } from "../tools/context";
import { MAX_INPUT_BYTES, TOO_LARGE } from "../wire";
import { fix } from "./fix";
import { fixPaths } from "./fix-paths";
import { format } from "./format";
import { guarded } from "./guards";
import { ast, profile } from "./inspect";
import { lint } from "./lint";
import { filesWithProblems, lintPaths, query } from "./lists";
import { run } from "./run";

export type ToolRequest = Extract<Request, { command: ToolCommand }>;
type ToolCommand = "lint" | "fix" | "format" | "run" | "profile" | "ast" | PathsCommand;
type PathsCommand = "query" | "lint-paths" | "lint-files" | "fix-paths";

/** Throws if the request's text is over the limit. */
export function contextOf(
  request: ToolRequest | RequestOf<"doctor" | Extract<Command, `vim-${string}`>>,
  { pool, servers }: Pick<Context, "pool" | "servers">,
  signal: AbortSignal,
): Context {
  const text = "lines" in request ? toText(request) : "text" in request && request.text;
  if (text && Buffer.byteLength(text) > MAX_INPUT_BYTES) throw new Failure("request", TOO_LARGE);
  const { env = { ...process.env }, node = env.KEG_NODE || "node", options = {} } = request;
  return { pool, servers, disk: new Map(), node, env, options, signal };
}

function inSession<T>(context: Context, work: (context: Context) => Promise<T>): Promise<T> {
  return context.pool.inSession((session) => withServers({ ...context, session }, work));
}

export async function answer(context: Context, request: ToolRequest): Promise<Results[Command]> {
  switch (request.command) {
    case "lint": {
      const send = (partial: LintResult): void =>
        context.onProgress?.({ done: 0, total: 1, partial });
      const { withFixes, streams } = request;
      return lint(
        { ...context, withFixes, followsEdit: streams },
        request,
        TOOLS,
        streams ? send : undefined,
      );
    }
    case "fix": {
      const all = request.fixersOnly ? FIXERS : TOOLS;
      const tools = request.only ? toolsWithIds([request.only]) : all;
      return guarded(request, await fix(context, request, tools, request.rule));
    }
    case "format":
      return guarded(request, await format(context, request, { range: request.range }));
    case "run":
      return inSession(context, (each) => run(each, request));
    case "profile":
      return profile(context, request);
    case "ast":
      return ast(context, request);
    case "query":
      return query(context, request);
    case "lint-paths":
      return inSession(context, (each) => lintPaths(each, request));
    case "lint-files":
      return inSession(context, (each) => filesWithProblems(each, request));
    case "fix-paths":
      return inSession(context, (each) => fixPaths(each, request));
  }
}
