// What a formatter finds, in the form of a linter's problems.
import type { ErrorBody } from "../failure";
import type { Problem } from "../protocol/public";

/** It is an error, since the formatter's own check fails. It is on the first line that differs. */
export function formatProblem(text: string, formatted: string): Problem | undefined {
  if (text === formatted) return undefined;
  let offset = 0;
  while (text[offset] === formatted[offset]) offset++;
  const line = text.slice(0, Math.min(offset, text.length - 1)).split("\n").length;
  return { ruleId: null, severity: 2, message: "Not formatted.", line, column: 1 };
}

export function syntaxProblem({ message, place }: Pick<ErrorBody, "message" | "place">): Problem {
  return { ruleId: null, severity: 2, fatal: true, message, ...place };
}
