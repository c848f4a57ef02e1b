// The lines of a text that differ from an earlier version, and the edits that stay on those lines.
import type { Fix } from "../protocol/public";
import type { LineEdit } from "../protocol/vim";
import { withoutBom } from "./fixes";
import { lineEdits, withoutLayout } from "./line-edits";

/** Lines count from 0, and the end is exclusive. */
export type Span = [start: number, end: number];

/** Git may convert line breaks, so they make no line differ. */
const linesOf = (text: string): string[] => withoutBom(text).split(/\r?\n/);

/** Gives `text` the BOM and the line breaks of `model`, since those belong to the whole file. */
export function inStyleOf(model: string, text: string): string {
  const bom = model.slice(0, model.length - withoutBom(model).length);
  const [hasDos, hasUnix] = [model.includes("\r\n"), /(?<!\r)\n/.test(model)];
  return bom + (hasDos && hasUnix ? withoutBom(text) : linesOf(text).join(hasDos ? "\r\n" : "\n"));
}

/** The runs of lines in `text` that `earlier` does not have. */
export function changedSpans(earlier: string, text: string): Span[] {
  const spans: Span[] = [];
  let shift = 0;
  for (const { start, end, lines } of lineEdits(linesOf(earlier), linesOf(text))) {
    const [last, from] = [spans.at(-1), start + shift];
    if (last?.[1] === from) last[1] += lines.length;
    else if (lines.length > 0) spans.push([from, from + lines.length]);
    shift += lines.length - (end - start);
  }
  return spans;
}

/** Gives a test of whether a fix lies wholly within one of the spans. */
export function fixesWithin(text: string, spans: Span[]): (fix: Fix) => boolean {
  const body = withoutBom(text);
  const starts = [0, ...Array.from(body.matchAll(/\n/g), ({ index }) => index + 1)];
  const offsetOf = (line: number): number => starts[line] ?? body.length + 1;
  return ({ range: [from, to] }) =>
    spans.some(
      ([start, end]) => offsetOf(start) <= from && Math.max(from + 1, to) <= offsetOf(end),
    );
}

/** Neighbours that are both wrapped anew come as one edit. They part where the same text ends. */
function split(edit: LineEdit, before: string[]): LineEdit[] {
  const old = before.slice(edit.start, edit.end).map(withoutLayout);
  const fresh = edit.lines.map(withoutLayout);
  if (old.join("") !== fresh.join("")) return [edit];
  const pieces: LineEdit[] = [];
  for (let [from, to] = [0, 0]; from < old.length || to < fresh.length;) {
    const [start, first] = [from, to];
    let lead = 0;
    do {
      if (lead <= 0 && from < old.length) lead += old[from++]?.length ?? 0;
      else lead -= fresh[to++]?.length ?? 0;
    } while (lead !== 0);
    // A line such as `);` closes what came before it.
    while (old[from] === "") from++;
    while (fresh[to] === "") to++;
    const lines = edit.lines.slice(first, to);
    pieces.push({ start: edit.start + start, end: edit.start + from, lines });
  }
  return pieces;
}

/** The edits from `text` to `formatted` that meet each span. Spans that share one count as one. */
export function editsBySpan(text: string, formatted: string, spans: Span[]): LineEdit[][] {
  const before = withoutBom(text).split("\n");
  const after = withoutBom(inStyleOf(text, formatted)).split("\n");
  const groups = new Map<Span, LineEdit[]>();
  for (const edit of lineEdits(before, after).flatMap((each) => split(each, before))) {
    const { start, end } = edit;
    // An edit that only adds lines has none to meet, so it counts if it is next to a span.
    const reach = start === end ? 1 : 0;
    const span = spans.find(([from, to]) => start < to + reach && end > from - reach);
    if (!span) continue;
    if (!groups.has(span)) groups.set(span, []);
    groups.get(span)?.push(edit);
  }
  return [...groups.values()];
}

/** The edits must be in order from the top. */
export function withEdits(text: string, edits: LineEdit[]): string {
  const before = withoutBom(text).split("\n");
  const lines = edits.flatMap(({ start, lines }, index) => [
    ...before.slice(edits[index - 1]?.end ?? 0, start),
    ...lines,
  ]);
  return inStyleOf(text, [...lines, ...before.slice(edits.at(-1)?.end ?? 0)].join("\n"));
}
