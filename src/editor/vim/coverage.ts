// Whether the tools can serve a file: for keg#Status(), and to spare an editor sending its text.
import { cancelled, toErrorBody } from "../../failure";
import { isScript } from "../../project/script";
import type { Skipped } from "../../project/target";
import type { LintResult } from "../../protocol/public";
import type { RequestOf } from "../../protocol/requests";
import type { Coverage, Readiness } from "../../protocol/vim";
import type { Context, Document } from "../../tools/context";
import { findTarget, format, lint, skipIfRefused } from "../../requests/document";

function afterFailure(error: unknown): Readiness {
  const { kind } = toErrorBody(error);
  return kind === "syntax" ? "ready" : kind === "cancelled" ? "off" : "failed";
}

export function eslintReadiness(linted: Promise<LintResult>): Promise<Readiness> {
  return linted.then(
    ({ skipped, isRefused }) => (isRefused ? "failed" : skipped ? "off" : "ready"),
    afterFailure,
  );
}

/** An empty text tells as much as the real one, and costs nothing. */
async function askPrettier(context: Context, document: Omit<Document, "text">): Promise<Readiness> {
  const { notes, miss } = await format(context, { ...document, text: "" });
  return miss ? "failed" : notes.length > 0 ? "off" : "ready";
}

export function prettierReadiness(context: Context, document: Document): Promise<Readiness> {
  return askPrettier({ ...context, background: true }, document).catch(afterFailure);
}

async function whyNotLinted(
  context: Context,
  { file, shebang = "" }: RequestOf<"vim-covers">,
): Promise<Skipped | undefined> {
  const target = findTarget("eslint", context, file);
  if ("skipped" in target) return target;
  const kept = await context.pool
    .call(target.spec, "covered", { files: [target.file] }, context)
    .catch(skipIfRefused);
  if ("skipped" in kept) return kept;
  if (kept.length === 0) return { skipped: "The config ignores it, or does not cover it." };
  if (target.spec.flat || isScript(file)) return undefined;
  // eslintrc ignores no file for its type, so only a lint tells. If that fails, it has taken the file.
  const { skipped } = await lint(context, { file, text: shebang }, target).catch(
    (error: unknown): { skipped?: string } => (unlessCancelled(error), {}),
  );
  return skipped === undefined ? undefined : { skipped };
}

/** A request that was cut short has found out nothing, so the editor has to make it again. */
function unlessCancelled(error: unknown): Readiness {
  if (toErrorBody(error).kind === "cancelled") throw cancelled();
  return afterFailure(error);
}

export async function coverage(
  context: Context,
  request: RequestOf<"vim-covers">,
): Promise<Coverage> {
  const { file, language, tools } = request;
  const result: Coverage = { states: ["off", "off"] };
  if (tools.includes("eslint")) {
    try {
      const why = await whyNotLinted(context, request);
      const refusal = why?.isRefused && why.skipped;
      result.states[0] = refusal ? "failed" : why ? "off" : "ready";
      if (why) result.lint = { result: { items: [], notes: [why.skipped], refusal } };
    } catch (error) {
      result.states[0] = unlessCancelled(error);
      result.lint = { error: toErrorBody(error) };
    }
  }
  if (tools.includes("prettier")) {
    result.states[1] = await askPrettier(context, { file, language }).catch(unlessCancelled);
  }
  return result;
}
