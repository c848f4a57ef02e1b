// Moves the problems of one text to the places that their code has in another.
import type { Problem } from "../protocol/public";
import { withoutBom } from "./fixes";
import { lineEdits } from "./line-edits";
import { Positions } from "./positions";

function startsOf(lines: string[]): number[] {
  let offset = 0;
  return [0, ...lines.map((line) => (offset += line.length + 1))];
}

/** A problem is dropped if the code that it starts at has gone. */
export function movedProblems(
  file: string,
  problems: Problem[],
  before: string,
  after: string,
): Problem[] {
  if (before === after || problems.length === 0) return problems;
  const [from, to] = [new Positions(file, before), new Positions(file, after)];
  [before, after] = [withoutBom(before), withoutBom(after)];
  const [oldLines, newLines] = [before.split("\n"), after.split("\n")];
  const [edits, starts] = [lineEdits(oldLines, newLines), startsOf(newLines)];

  /** On a line that has changed, it looks for the same code nearest to the old column. */
  function moved(offset: number, code: string): number | undefined {
    const { line, start } = from.lineAt(offset);
    let shift = 0;
    for (const edit of edits.filter((each) => each.start <= line)) {
      if (edit.end <= line) {
        shift += edit.lines.length - (edit.end - edit.start);
        continue;
      }
      const text = edit.lines.join("\n");
      const found = [text.indexOf(code, offset - start), text.lastIndexOf(code, offset - start)];
      const distance = (index: number): number => Math.abs(index - (offset - start));
      const [index] = found.filter((each) => each >= 0).sort((a, b) => distance(a) - distance(b));
      return index === undefined ? undefined : (starts[edit.start + shift] ?? 0) + index;
    }
    return (starts[line + shift] ?? 0) + offset - start;
  }

  return problems.flatMap(({ ruleId, severity, message, source, ...place }) => {
    const [start, end] = from.rangeOf({ ruleId, severity, message, ...place });
    const code = before.slice(start, end);
    const first = code.replace(/\n.*/s, "");
    const offset = moved(start, first);
    if (offset === undefined) return [];
    const last = to.placeOf(offset + (after.startsWith(code, offset) ? code : first).length);
    const ending = { endLine: last.line, endColumn: last.column };
    return { ruleId, severity, message, source, ...to.placeOf(offset), ...ending };
  });
}
