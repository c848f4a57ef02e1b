// An editor that guessed a file's encoding wrongly shows its bytes as other characters, and a tool
// may take one of those for a space. So no guess is made: all that is not ASCII has to stay.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { statOf } from "../project/directories";
import type { TextResult } from "../protocol/public";
import type { FileText } from "../protocol/worker";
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

/** Vim says what it read the file as, with "" for UTF-8. For other editors the saved file tells. */
export function keepingBytes(
  { file, text }: FileText,
  result: TextResult,
  encoding?: string,
): TextResult {
  const offset =
    encoding === "" || result.text === text ? undefined : firstLostRun(text, result.text);
  if (offset === undefined || !(encoding || isSavedAsOther(file))) return result;
  const line = text.slice(0, offset).split("\n").length;
  const cause = encoding ? `Read as ${encoding}, not UTF-8` : "The saved file is not UTF-8";
  const miss = `${cause}, and a fix would change non-ASCII bytes in line ${line}.`;
  return { text, notes: [miss], miss };
}
