// Whether the tools can serve a file, for keg#Status().
import { toErrorBody } from "../failure";
import type { LintResult } from "../protocol/public";
import type { Readiness } from "../protocol/vim";
import type { Context, Document } from "./context";
import { format } from "./tools";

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
export function prettierReadiness(context: Context, document: Document): Promise<Readiness> {
  return format({ ...context, background: true }, { ...document, text: "" }).then(
    ({ notes, miss }) => (miss ? "failed" : notes.length > 0 ? "off" : "ready"),
    afterFailure,
  );
}
