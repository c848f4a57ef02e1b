// The smallest edits from one text to another, shaped so that every editor applies them alike.
import { lineEdits } from "../../text/line-edits";
import type { Fix } from "../../protocol/public";
import { linesOf } from "../../text/coordinates";

function isInsideCharacter(text: string, offset: number): boolean {
  return (
    offset > 0 && /^(\r\n|[\ud800-\udbff][\udc00-\udfff])$/.test(text.slice(offset - 1, offset + 1))
  );
}

function trimmed(before: string, { range: [start, end], text }: Fix): Fix {
  const old = before.slice(start, end);
  const shorter = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old[head] === text[head]) head++;
  if ([old, text].some((each) => isInsideCharacter(each, head))) head--;
  while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  if ([old, text].some((each) => isInsideCharacter(each, each.length - tail))) tail--;
  return { range: [start + head, end - tail], text: text.slice(head, text.length - tail) };
}

/** In order, and no two touch: editors disagree on the order of edits at one place. */
export function changesBetween(before: string, after: string): Fix[] {
  const lines = linesOf(before);
  const starts = [0];
  for (const line of lines) starts.push((starts.at(-1) ?? 0) + line.length);

  const changes: Fix[] = [];
  for (const edit of lineEdits(lines, linesOf(after))) {
    const range: Fix["range"] = [starts[edit.start] ?? 0, starts[edit.end] ?? 0];
    const change = trimmed(before, { range, text: edit.lines.join("") });
    const last = changes.at(-1);
    if (last?.range[1] === change.range[0]) {
      last.range[1] = change.range[1];
      last.text += change.text;
    } else {
      changes.push(change);
    }
  }
  return changes.filter(({ range, text }) => before.slice(...range) !== text);
}
