// Tells whether the tools can serve a file, for keg#Status() and to spare sending its text.
import { cancelled, kindOf, toErrorBody } from "../../failure";
import type { Skipped } from "../../project/target";
import type { LintResult } from "../../protocol/public";
import type { RequestOf } from "../../protocol/requests";
import type { Coverage, Readiness } from "../../protocol/vim";
import { toolsWithIds } from "../../tools";
import { type Context, findTarget, reasonAmong } from "../../tools/context";
import type { FileHints, Tool } from "../../tools/tool";

function afterFailure(error: unknown): Readiness {
  const kind = kindOf(error);
  return kind === "syntax" ? "ready" : kind === "cancelled" ? "off" : "failed";
}

/** A request that was cut short has found out nothing, so the editor has to make it again. */
function unlessCancelled(error: unknown): Readiness {
  if (kindOf(error) === "cancelled") throw cancelled();
  return afterFailure(error);
}

type Answer = Partial<Skipped & Pick<LintResult, "refusal" | "hasFailed">> | undefined;

function readinessOf(why: Answer): Readiness {
  return why?.isRefused || why?.refusal || why?.hasFailed
    ? "failed"
    : why?.skipped
      ? "off"
      : "ready";
}

/** Gives nothing if any of the tools takes the file. */
export async function whyNotCovered(
  context: Context,
  tools: Tool[],
  { file, ...hints }: FileHints & { file: string },
): Promise<Skipped | undefined> {
  const reasons = [];
  for (const tool of tools) {
    const target = findTarget(tool, context, file);
    const why = "skipped" in target ? target : await tool.whyNotCovered(context, target, hints);
    if (!why) return undefined;
    reasons.push(why);
  }
  return reasonAmong(reasons);
}

/** Takes the result of a lint, or of `whyNotCovered`. */
export function readinessAfter(answer: Promise<Answer>): Promise<Readiness> {
  return answer.then(readinessOf, afterFailure);
}

export async function coverage(
  context: Context,
  request: RequestOf<"vim-covers">,
): Promise<Coverage> {
  const tools = toolsWithIds(request.tools);
  const linters = tools.filter((tool) => tool.linter);
  const formatters = tools.filter((tool) => tool.formatter);
  const result: Coverage = { states: ["off", "off"] };
  if (linters.length > 0) {
    try {
      const why = await whyNotCovered(context, linters, request);
      const refusal = why?.isRefused && why.skipped;
      result.states[0] = readinessOf(why);
      if (why) result.lint = { result: { items: [], notes: [why.skipped], refusal } };
    } catch (error) {
      result.states[0] = unlessCancelled(error);
      result.lint = { error: toErrorBody(error) };
    }
  }
  if (formatters.length > 0) {
    const why = whyNotCovered(context, formatters, { ...request, role: "formatter" });
    result.states[1] = await why.then(readinessOf, unlessCancelled);
  }
  return result;
}
