// What every new text passes before an editor, keg-fix or :KegFix gets it.
import { Failure } from "../failure";
import type { TextResult, Tool } from "../protocol/public";
import { firstChangedMarker } from "../text/conflict-markers";
import type { FileText } from "../protocol/worker";
import type { Context } from "../tools/context";
import { keepingBytes } from "./non-ascii";
import { findTarget } from "./document";

/** Gives the text as it was, and why, if the new one would do harm. */
export function guarded(source: FileText, result: TextResult, encoding?: string): TextResult {
  const { text } = source;
  const line = result.text === text ? undefined : firstChangedMarker(text, result.text);
  if (line === undefined) return keepingBytes(source, result, encoding);
  const miss = `Held back: it would change the conflict marker in line ${line}.`;
  return { text, notes: [miss], miss };
}

/** Throws a fix's error again, marked if it was ESLint's setup that kept Prettier from its part. */
export function failFix(error: unknown, context: Context, file: string, tools: Tool[]): never {
  if (error instanceof Failure && error.kind === "tool" && !error.message.startsWith("Prettier")) {
    const canFormat = tools.includes("prettier") && "spec" in findTarget("prettier", context, file);
    if (canFormat) throw new Failure(error.kind, error.message, error.detail, canFormat);
  }
  throw error;
}
