import type { Finding, Section } from "../protocol/private";

const MARKS = { ok: "ok   ", info: "note ", error: "ERROR" } as const;

function findingLines({ level, text, advice, detail }: Finding): string[] {
  const [first, ...rest] = text.split("\n");
  const more = [...rest, ...(advice ? [advice] : []), ...(detail?.split("\n") ?? [])];
  return [`  ${MARKS[level]} ${first}`, ...more.map((line) => `        ${line}`.trimEnd())];
}

export function reportLines(sections: Section[]): string[] {
  return sections
    .flatMap(({ title, findings }) => ["", title, ...findings.flatMap(findingLines)])
    .slice(1);
}
