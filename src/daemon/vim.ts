// Requests from Vim. Replies come ready to use, because Vim script is slow at converting them.
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { headline } from "../failure";
import type { LintResult, RequestOf, Results, Tool, VimItem } from "../protocol";
import { lineEdits } from "../text/line-edits";
import { Positions } from "../text/positions";
import { LINE_BREAKS, type VimBuffer, forVim, fromText, toText } from "../text/vim-buffer";
import type { Context, Document } from "./context";
import { fix, format, lint, warmPrettier } from "./tools";

/** Lets Vim draw the problems, and a request that follows at once go first. */
const PAUSE_BEFORE_FIXING_AHEAD = 30;
/** On two cores, loading Prettier beside ESLint would delay the first problems. */
const ESLINT_HEAD_START = availableParallelism() > 2 ? 0 : 10_000;
const TYPES = ["I", "W", "E"] as const;

function documentOf(request: VimBuffer & Omit<Document, "text">): Document {
  return { file: request.file, language: request.language, text: toText(request) };
}

export function toItems({ problems, rules }: LintResult, positions: Positions): VimItem[] {
  return problems.map((problem) => {
    const message = forVim(problem.message);
    const item: VimItem = {
      ...positions.vimRange(positions.rangeOf(problem)),
      type: TYPES[problem.severity],
      text: message.includes("\n") ? headline(message) : message,
    };
    if (problem.ruleId) item.code = problem.ruleId;
    const url = rules[problem.ruleId ?? ""]?.url;
    if (url || item.text !== message) item.detail = url ? `${message}\n\n${url}` : message;
    return item;
  });
}

/** Does what a save would ask for, so that the workers remember each answer. */
async function workAhead(context: Context, document: Document, tools: Tool[]): Promise<void> {
  const inBackground = { ...context, background: true };
  try {
    await sleep(PAUSE_BEFORE_FIXING_AHEAD, undefined, { signal: context.signal });
    const { text } = await fix(inBackground, document, tools);
    if (tools.includes("eslint")) await lint(inBackground, { ...document, text });
  } catch {
    // A failure is reported when the user asks for the same.
  }
}

/** `ahead` is aborted by this Vim's next request, which makes the guess out of date. */
export async function vimLint(
  context: Context,
  request: RequestOf<"vim-lint">,
  ahead: AbortSignal,
): Promise<Results["vim-lint"]> {
  const document = documentOf(request);
  const result = await lint(context, document);
  if (request.fixAhead.length > 0) {
    void workAhead({ ...context, signal: ahead }, document, request.fixAhead);
  }
  const lineBreak = request.format.fileformat === "mac" ? /\r/g : /\n/g;
  const items = toItems(result, new Positions(document.file, document.text, lineBreak));
  return { items, notes: result.skipped ? [result.skipped] : [] };
}

export function vimWarm(context: Context, request: RequestOf<"vim-warm">): null {
  const document = documentOf(request);
  const linted =
    request.tools.includes("eslint") && lint({ ...context, background: true }, document);
  // A failure is reported when the user asks for the same.
  void Promise.race([linted, sleep(ESLINT_HEAD_START)])
    .catch(() => {})
    .then(() => request.tools.includes("prettier") && warmPrettier(context, document))
    .catch(() => {});
  return null;
}

/** From the first character of one line to the last of another, as Prettier counts. */
function offsetsOf(
  { lines, format }: VimBuffer,
  [first, last]: [number, number],
): [number, number] {
  const lineBreak = LINE_BREAKS[format.fileformat].length;
  const after = (count: number): number =>
    lines.slice(0, count).reduce((sum, line) => sum + line.length + lineBreak, Number(format.bom));
  return [after(first - 1), after(last) - lineBreak];
}

export async function vimFix(
  context: Context,
  request: RequestOf<"vim-fix">,
): Promise<Results["vim-fix"]> {
  const document = documentOf(request);
  const { text, notes } = request.range
    ? await format(context, document, offsetsOf(request, request.range))
    : await fix(context, document, request.tools);
  const fixed = text === document.text ? request : fromText(text, request.format);
  const edits = lineEdits(request.base ?? request.lines, fixed.lines);
  return { edits, format: fixed.format, notes };
}
