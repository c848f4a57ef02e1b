// Moves a fragment to the margin and back. Blank lines are never touched, so that the contents of a
// template string come back as they were.

const INDENT_OF_LINE = /(?<=^|\n)[ \t]*(?![ \t\r\n]|$)/g;

/** The whitespace with which all the lines start. */
export function commonIndentation(text: string): string {
  const [first = "", ...others] = text.match(INDENT_OF_LINE) ?? [];
  let common = first;
  for (const indent of others) while (!indent.startsWith(common)) common = common.slice(0, -1);
  return common;
}

export function dedent(text: string, indentation: string): string {
  return text.replace(INDENT_OF_LINE, (own) => own.slice(indentation.length));
}

export function indent(text: string, indentation: string): string {
  return text.replace(INDENT_OF_LINE, (own) => indentation + own);
}
