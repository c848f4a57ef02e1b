// What every new text passes before an editor, keg-fix or :KegFix gets it.
import type { TextResult } from "../protocol/public";
import { firstChangedMarker } from "../text/conflict-markers";
import type { FileText } from "../protocol/worker";
import { keepingBytes } from "./non-ascii";

/** Gives the text as it was, and why, if the new one would do harm. */
export function guarded(source: FileText, result: TextResult, encoding?: string): TextResult {
  const { text } = source;
  const line = result.text === text ? undefined : firstChangedMarker(text, result.text);
  if (line === undefined) return keepingBytes(source, result, encoding);
  const miss = `Held back: it would change the conflict marker in line ${line}.`;
  return { text, notes: [miss], miss };
}
