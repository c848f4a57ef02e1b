// Every new text passes these checks before an editor, keg-fix or :KegFix gets it.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { statOf } from "../project/directories";
import type { TextResult } from "../protocol/public";
import type { FileText } from "../protocol/worker";
import { firstChangedMarker } from "../text/conflict-markers";
import { MAX_INPUT_BYTES } from "../wire";

const RUN = /[^\0-\x7f]+/g;

/** The offset of the first run of non-ASCII characters that `after` has less often, if any. */
function firstLostRun(before: string, after: string): number | undefined {
  const kept = new Map<string, number>();
  for (const [run] of after.matchAll(RUN)) kept.set(run, (kept.get(run) ?? 0) + 1);
  for (const { 0: run, index } of before.matchAll(RUN)) {
    const count = kept.get(run) ?? 0;
    if (count === 0) return index;
    kept.set(run, count - 1);
  }
  return undefined;
}

function isSavedAsOther(file: string): boolean {
  const stats = statOf(file);
  try {
    return stats?.isFile() === true && stats.size <= MAX_INPUT_BYTES && !isUtf8(readFileSync(file));
  } catch {
    return false;
  }
}

/**
 * An editor that has misread a file's encoding shows its bytes as other characters, and a tool may
 * take one of those for a space. So in such a file, all that is not ASCII has to stay.
 */
function whyBytesAreLost(
  { file, text }: FileText,
  after: string,
  encoding?: string,
): string | false {
  // Vim says what it read the file as, with "" for UTF-8. For other editors the saved file tells.
  const offset = encoding === "" ? undefined : firstLostRun(text, after);
  if (offset === undefined || !(encoding || isSavedAsOther(file))) return false;
  const line = text.slice(0, offset).split("\n").length;
  const cause = encoding ? `Read as ${encoding}, not UTF-8` : "The saved file is not UTF-8";
  return `${cause}, and a fix would change non-ASCII bytes in line ${line}.`;
}

/** Gives the text as it was, and why, if the new one would do harm. */
export function guarded(source: FileText, result: TextResult, encoding?: string): TextResult {
  const { text } = source;
  if (result.text === text) return result;
  const line = firstChangedMarker(text, result.text);
  const miss = line
    ? `Held back: it would change the conflict marker in line ${line}.`
    : whyBytesAreLost(source, result.text, encoding);
  return miss ? { text, notes: [miss], miss } : result;
}

/** Whether a new text differs from the source and does no harm, and so can be offered. */
export function isSafeChange(source: FileText, text: string, encoding?: string): boolean {
  return guarded(source, { text, notes: [] }, encoding).text !== source.text;
}
