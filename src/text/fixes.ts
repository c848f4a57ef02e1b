import type { Fix } from "../protocol/public";

/** ESLint's own limit. */
export const MAX_FIX_PASSES = 10;

export const BOM = "\uFEFF";

export function withoutBom(text: string): string {
  return text.startsWith(BOM) ? text.slice(1) : text;
}

/** One pass of ESLint's fixing: a fix that overlaps or touches an earlier one waits for the next. */
export function applyFixes(text: string, fixes: Fix[]): string {
  const body = withoutBom(text);
  let output = text.slice(0, text.length - body.length);
  let done = -Infinity;
  const inOrder = fixes.toSorted((a, b) => a.range[0] - b.range[0] || a.range[1] - b.range[1]);
  for (const { range, text: replacement } of inOrder) {
    const [start, end] = range;
    if (start <= done || start > end) continue;
    if ((start < 0 && end >= 0) || (start === 0 && replacement.startsWith(BOM))) output = "";
    output += body.slice(Math.max(0, done), Math.max(0, start)) + replacement;
    done = end;
  }
  return output + body.slice(Math.max(0, done));
}
