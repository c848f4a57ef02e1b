// The edits that turn one list of lines into another while disturbing an editor the least.
import { diffArrays } from "diff";
import type { LineEdit } from "../protocol/vim";

/** Beyond this a stretch has little in common with its new form, and diffing it takes too long. */
const MAX_EDIT_LENGTH = 400;

type Pair = [before: number, after: number];

/** Drops what a formatter may add or remove, as autoload/keg/buffer/positions.vim does. */
export function withoutLayout(line: string): string {
  return line.replace(/[\s'"`;,()]/g, "");
}

/** A line that was only reformatted is still the same line, and keeps its marks and signs. */
function matchKey(line: string): string {
  return withoutLayout(line) || line.trim();
}

function positionsOfUnique(lines: string[]): Map<string, number> {
  const positions = new Map<string, number>();
  lines.forEach((line, index) => positions.set(line, positions.has(line) ? -1 : index));
  return positions;
}

/**
 * The longest run, in order, of lines that occur once on each side. They cut a large file into
 * small stretches, so that the time to diff it grows with its length rather than with the square.
 */
function anchors(before: string[], after: string[]): Pair[] {
  const inAfter = positionsOfUnique(after);
  interface Link {
    pair: Pair;
    previous?: Link;
  }
  const ends: Link[] = [];
  for (const [line, from] of positionsOfUnique(before)) {
    const to = inAfter.get(line) ?? -1;
    if (from < 0 || to < 0) continue;
    let length = 0;
    for (let above = ends.length; length < above;) {
      const middle = (length + above) >> 1;
      if ((ends[middle]?.pair[1] ?? 0) < to) length = middle + 1;
      else above = middle;
    }
    ends[length] = { pair: [from, to], previous: ends[length - 1] };
  }
  const pairs: Pair[] = [];
  for (let link = ends.at(-1); link; link = link.previous) pairs.push(link.pair);
  return pairs.reverse();
}

/**
 * Where only the layout has changed, lines match if the same text comes before them. A diff could
 * pair blank lines on either side of some text, and so move that text out of its edit.
 */
function* matchesByPosition(before: string[], after: string[]): Generator<Pair> {
  // Lengths are measured once, since one long line may be compared with many short ones.
  const [old = [], fresh = []] = [before, after].map((lines) =>
    lines.map((line) => withoutLayout(line).length),
  );
  for (let [from, to, lead] = [0, 0, 0]; from < before.length && to < after.length;) {
    const [removed = 0, added = 0] = [old[from], fresh[to]];
    if (lead === 0 && before[from] === after[to]) yield [from++, to++];
    else if (lead + removed <= added) [lead, from] = [lead + removed, from + 1];
    else [lead, to] = [lead - added, to + 1];
  }
}

function* matchesByDiff(before: string[], after: string[]): Generator<Pair> {
  let [from, to] = [0, 0];
  for (const change of diffArrays(before, after, { maxEditLength: MAX_EDIT_LENGTH }) ?? []) {
    if (change.added) to += change.count;
    else if (change.removed) from += change.count;
    else for (let n = 0; n < change.count; n++) yield [from++, to++];
  }
}

function* matchingLines(before: string[], after: string[]): Generator<Pair> {
  let [from, to] = [0, 0];
  for (const anchor of [...anchors(before, after), [before.length, after.length] satisfies Pair]) {
    if (from < anchor[0] && to < anchor[1]) {
      const [removed, added] = [before.slice(from, anchor[0]), after.slice(to, anchor[1])];
      const isLayout = withoutLayout(removed.join("")) === withoutLayout(added.join(""));
      const matches = (isLayout ? matchesByPosition : matchesByDiff)(removed, added);
      for (const [a, b] of matches) yield [from + a, to + b];
    }
    yield anchor;
    [from, to] = [anchor[0] + 1, anchor[1] + 1];
  }
}

/** The edits are in order from the top. Each refers to the lines as they were before any edit. */
export function lineEdits(before: string[], after: string[]): LineEdit[] {
  let head = 0;
  let tail = 0;
  const shorter = Math.min(before.length, after.length);
  while (head < shorter && before[head] === after[head]) head++;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const old = before.slice(head, before.length - tail);
  const fresh = after.slice(head, after.length - tail);

  const edits: LineEdit[] = [];
  const replace = (start: number, end: number, lines: string[]): number =>
    edits.push({ start: head + start, end: head + end, lines });
  let [from, to] = [0, 0];
  for (const [a, b] of matchingLines(old.map(matchKey), fresh.map(matchKey))) {
    if (a > from || b > to) replace(from, a, fresh.slice(to, b));
    if (old[a] !== fresh[b]) replace(a, a + 1, fresh.slice(b, b + 1));
    [from, to] = [a + 1, b + 1];
  }
  return edits;
}
