// Finds the markers that git leaves in a conflict, which a formatter would take for content.
import { withoutBom } from "./fixes";

const MAY_HAVE_MARKER = /<{7}|\|{7}|={7}|>{7}/;
const MARKER = /^(<{7,}|\|{7,}|>{7,})(?: |$)/;
const DIVIDER = /^={7,}(?=\s*$)/;
const USUAL_SIZE = 7;

interface Marker {
  line: number;
  content: string;
}

const splitLines = (text: string): string[] => withoutBom(text).split(/\r\n|[\r\n]/);

/** Markdown underlines a heading with the same characters that divide the sides of a conflict. */
function isUnderline(lines: string[], index: number): boolean {
  const [above, title, below] = [-2, -1, 1].map((offset) => lines[index + offset]?.trim());
  return !above && Boolean(title) && (!below || title?.length === USUAL_SIZE);
}

/** Any of them may be all that is left of a conflict that is half resolved. */
function markersIn(text: string): Marker[] {
  if (!MAY_HAVE_MARKER.test(text)) return [];
  const lines = splitLines(text);
  const sizes = new Set(lines.map((content) => MARKER.exec(content)?.[1]?.length));
  return lines.flatMap((content, index) => {
    const size = DIVIDER.exec(content)?.[0].length;
    const divides =
      size && (sizes.has(size) || (size === USUAL_SIZE && !isUnderline(lines, index)));
    return divides || MARKER.test(content) ? { line: index + 1, content: content.trimEnd() } : [];
  });
}

/** The line of the first marker that `after` does not have in its turn, if any. */
export function firstChangedMarker(before: string, after: string): number | undefined {
  const markers = markersIn(before);
  if (markers.length === 0) return undefined;
  const lines = splitLines(after).map((line) => line.trimEnd());
  let next = 0;
  return markers.find(({ content }) => (next = lines.indexOf(content, next) + 1) === 0)?.line;
}
