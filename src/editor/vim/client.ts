// This answers Vim's requests. Replies come ready to use, as Vim script is slow to convert them.
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { Failure, toErrorBody } from "../../failure";
import type { LintResult, Problem } from "../../protocol/public";
import type { RequestOf, Results } from "../../protocol/requests";
import type { Cut, Readiness, VimLint } from "../../protocol/vim";
import { fix } from "../../requests/fix";
import { format, warmFormatter } from "../../requests/format";
import { guarded } from "../../requests/guards";
import { lint } from "../../requests/lint";
import { save } from "../../requests/save";
import { syntaxProblem } from "../../text/format-problems";
import { Positions } from "../../text/positions";
import { LINE_BREAKS, type VimBuffer, forVim, fromText, toText } from "../../text/vim-buffer";
import { toItems } from "../../text/vim-items";
import { TOOLS, toolsWithIds } from "../../tools";
import type { Context, Document } from "../../tools/context";
import { NOT_UTF8 } from "../../wire";
import { readinessAfter, whyNotCovered } from "./coverage";
import { editsBetween } from "./edits";
import { Prefetcher, prefetchSave } from "./prefetch";

/** On two cores, loading the formatter beside the linter would delay the first problems. */
const LINTER_HEAD_START = availableParallelism() > 2 ? 0 : 10_000;
/** ALE blocks Vim for about half a millisecond for each problem. */
const MAX_PROBLEMS = 500;

function documentOf(request: VimBuffer & Omit<Document, "text">): Document {
  return { file: request.file, language: request.language, text: toText(request) };
}

/** Keeps as many problems near the cursor as ALE can take, and says how many are left out. */
function nearCursor(problems: Problem[], cursor: number): { kept: Problem[]; cut?: Cut } {
  if (problems.length <= MAX_PROBLEMS) return { kept: problems };
  const above = problems.filter(({ line = 1 }) => line < cursor).length;
  const start = Math.min(Math.max(above - MAX_PROBLEMS / 2, 0), problems.length - MAX_PROBLEMS);
  const kept = problems.slice(start, start + MAX_PROBLEMS);
  const [first = 1, last = 1] = [kept[0]?.line, kept.at(-1)?.line];
  const message = `${problems.length - MAX_PROBLEMS} more problems are left out; ${MAX_PROBLEMS} near the cursor are shown. :KegLint % lists all.`;
  return { kept, cut: { first: Math.min(first, cursor), last: Math.max(last, cursor), message } };
}

function toVimLint(
  result: LintResult,
  document: Document,
  request: RequestOf<"vim-lint" | "vim-ahead">,
): VimLint {
  const lineBreak = request.format.fileformat === "mac" ? /\r/g : /\n/g;
  const positions = new Positions(document.file, document.text, lineBreak);
  const { skipped, refusal, hasFailed, problems } = result;
  const { kept, cut } = nearCursor(problems, request.cursor ?? 1);
  const items = toItems({ ...result, problems: kept }, positions);
  if (cut) items.unshift({ lnum: cut.first, col: 1, type: "I", text: cut.message });
  return { items, notes: skipped ? [skipped] : [], refusal, hasFailed, cut };
}

function sendPartial(
  context: Context,
  request: RequestOf<"vim-lint" | "vim-ahead">,
  document: Document,
): (result: LintResult) => void {
  return (result) =>
    context.onProgress?.({ done: 0, total: 1, partial: toVimLint(result, document, request) });
}

/**
 * Converts a range of lines to a formatter's offsets. The whole buffer gives no range, since in
 * some languages a range formats nothing.
 */
function offsetsOf(
  { lines, format }: VimBuffer,
  [first, last]: [number, number],
): [number, number] | undefined {
  if (first <= 1 && last >= lines.length) return undefined;
  const lineBreak = LINE_BREAKS[format.fileformat].length;
  const after = (count: number): number =>
    lines.slice(0, count).reduce((sum, line) => sum + line.length + lineBreak, Number(format.bom));
  return [after(first - 1), after(last) - lineBreak];
}

/** Vim counts a syntax error's column in bytes. */
function placedInBytes(error: unknown, { file, text }: Document): Error {
  if (!(error instanceof Failure) || !error.place?.line) return error as Error;
  const positions = new Positions(file, text, /\n/g);
  const { lnum, col } = positions.vimRange(positions.rangeOf(syntaxProblem(error)));
  return Failure.from(toErrorBody(error)).at({ line: lnum, column: col });
}

/** Each connected Vim has one of these. */
export class VimClient {
  #shown?: number[];
  /** The text whose lint has begun during ALE's delay. */
  #edited?: string;
  readonly prefetcher = new Prefetcher();
  #warming = new AbortController();

  async lint(context: Context, request: RequestOf<"vim-lint">): Promise<Results["vim-lint"]> {
    const document = documentOf(request);
    // A hidden buffer has no `fixAhead`, since its lint says nothing of what the user will do next.
    const signal = request.fixAhead.length > 0 && this.prefetcher.stop();
    const followsEdit = document.text === this.#edited;
    const ranked = { ...this.#ranked(context, request), followsEdit };
    const result = await lint(ranked, document, TOOLS, sendPartial(context, request, document));
    if (signal) void prefetchSave({ ...context, signal }, document, toolsWithIds(request.fixAhead));
    return toVimLint(result, document, request);
  }

  async fix(context: Context, request: RequestOf<"vim-fix">): Promise<Results["vim-fix"]> {
    const document = documentOf(request);
    // Half of a character would come back as a replacement.
    if (!document.text.isWellFormed()) throw new Failure("request", NOT_UTF8);
    if (!request.range) this.prefetcher.stop();
    const work = request.isWhole ? fix : save;
    const result = await (
      request.range
        ? format(context, document, { range: offsetsOf(request, request.range) })
        : work(this.#ranked(context, request), document, toolsWithIds(request.tools))
    ).catch((error: unknown) => Promise.reject(placedInBytes(error, document)));
    const { text, notes, miss } = guarded(document, result, request.encoding);
    const fixed = text === document.text ? request : fromText(text, request.format);
    const edits = await editsBetween(request.base ?? request.lines, fixed.lines);
    return { edits, format: fixed.format, notes: notes.map(forVim), miss: miss && forVim(miss) };
  }

  async ahead(context: Context, request: RequestOf<"vim-ahead">): Promise<null> {
    const tools = toolsWithIds(request.tools);
    const { followsEdit, lints } = request;
    const document = documentOf(request);
    this.#edited = followsEdit ? document.text : undefined;
    const onPartial = followsEdit ? sendPartial(context, request, document) : undefined;
    await this.prefetcher.afterEdit({ ...context, followsEdit }, document, lints, tools, onPartial);
    return null;
  }

  /** Of many buffers that open in a row, the last is the one to be ready for. */
  async warm(context: Context, request: RequestOf<"vim-warm">): Promise<Results["vim-warm"]> {
    this.#warming.abort();
    const { signal } = (this.#warming = new AbortController());
    const { reports } = request;
    const tools = request.tools ? toolsWithIds(request.tools) : TOOLS;
    const formatters = request.lintersOnly ? [] : tools.filter((tool) => tool.formatter);
    const document = documentOf(request);
    // It takes the same steps as the lint that follows, which can then use their results.
    const ofLinters = tools.some((tool) => tool.linter)
      ? readinessAfter(lint({ ...context, signal, background: true }, document, tools, () => {}))
      : "off";
    const ofFormatters = Promise.race([ofLinters, sleep(LINTER_HEAD_START)])
      .then(async (): Promise<Readiness> => {
        warmFormatter(context, document, formatters);
        return reports && formatters.length > 0
          ? readinessAfter(
              whyNotCovered({ ...context, background: true }, formatters, {
                ...document,
                role: "formatter",
              }),
            )
          : "off";
      })
      // The cause is told when the user asks for the same.
      .catch((): Readiness => "failed");
    return reports ? Promise.all([ofLinters, ofFormatters]) : [];
  }

  #ranked(context: Context, { buffer = 0, shown }: RequestOf<"vim-lint" | "vim-fix">): Context {
    this.#shown = shown;
    return { ...context, isHidden: () => this.#shown?.includes(buffer) === false };
  }
}
