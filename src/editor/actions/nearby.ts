// Finds the problems that a request is about. It goes by lines, as ALE's columns are unreliable.
import type { Position, Range } from "vscode-languageserver";
import type { Problem } from "../../protocol/public";
import type { Coordinates } from "../../text/coordinates";

export interface Placed {
  problem: Problem;
  range: Range;
}

function lastLine({ start, end }: Range): number {
  return end.character === 0 && end.line > start.line ? end.line - 1 : end.line;
}

export function covers({ start, end }: Range, { line, character }: Position): boolean {
  const hasBegun = line > start.line || (line === start.line && character >= start.character);
  return hasBegun && (line < end.line || (line === end.line && character <= end.character));
}

/** The problems on the lines of `target`, the nearest to its start first. */
export function problemsNear(
  document: { coordinates: Coordinates },
  problems: Problem[],
  target: Range,
): Placed[] {
  const cursor = target.start;
  const lines = ({ range }: Placed): number => Math.abs(range.start.line - cursor.line);
  const toStart = ({ range }: Placed): number => Math.abs(range.start.character - cursor.character);
  const columns = (each: Placed): number => (covers(each.range, cursor) ? 0 : toStart(each));
  return problems
    .map((problem) => ({ problem, range: document.coordinates.rangeOf(problem) }))
    .filter(({ range }) => range.start.line <= lastLine(target) && lastLine(range) >= cursor.line)
    .sort((a, b) => lines(a) - lines(b) || columns(a) - columns(b) || toStart(a) - toStart(b));
}
