// A diff as git shows it. The library's own takes time with the square of a reformatted file's length.
import type { LineEdit } from "../protocol/vim";
import { lineEdits } from "./line-edits";

const CONTEXT = 3;

function marked(mark: string, lines: string[]): string[] {
  return lines.flatMap((line) =>
    line.endsWith("\n") ? mark + line.slice(0, -1) : [mark + line, "\\ No newline at end of file"],
  );
}

/** Puts each edit with the one before it, if at most `gap` lines are between them. */
function grouped(edits: LineEdit[], gap: number): [LineEdit, ...LineEdit[]][] {
  const groups: [LineEdit, ...LineEdit[]][] = [];
  for (const [index, edit] of edits.entries()) {
    if (edit.start - (edits[index - 1]?.end ?? -Infinity) > gap) groups.push([edit]);
    else groups.at(-1)?.push(edit);
  }
  return groups;
}

/** Gives the lines of the hunks, without the heading that names the files. */
export function unifiedDiff(before: string, after: string): string[] {
  const [old = [], fresh = []] = [before, after].map(
    (text) => text.match(/[^\n]*\n|[^\n]+/g) ?? [],
  );
  const edits = grouped(lineEdits(old, fresh), 0).map((run) => ({
    start: run[0].start,
    end: run.at(-1)?.end ?? 0,
    lines: run.flatMap(({ lines }) => lines),
  }));
  const rangeOf = (start: number, count: number): string => `${start + Math.sign(count)},${count}`;
  let shift = 0;
  return grouped(edits, 2 * CONTEXT).flatMap((hunk) => {
    const first = Math.max(hunk[0].start - CONTEXT, 0);
    const last = Math.min((hunk.at(-1)?.end ?? 0) + CONTEXT, old.length);
    const growth = hunk.reduce((sum, { start, end, lines }) => sum + lines.length - end + start, 0);
    const heading = `@@ -${rangeOf(first, last - first)} +${rangeOf(first + shift, last - first + growth)} @@`;
    shift += growth;
    const body = hunk.flatMap(({ start, end, lines }, index) => [
      ...marked("-", old.slice(start, end)),
      ...marked("+", lines),
      ...marked(" ", old.slice(end, hunk[index + 1]?.start ?? last)),
    ]);
    return [heading, ...marked(" ", old.slice(first, hunk[0].start)), ...body];
  });
}
