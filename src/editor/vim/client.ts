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

/** A text whose lint has begun ahead of ALE's. */
interface Edited {
  text: string;
  /** Its first problems, until the rest are known. */
  unsent?: LintResult;
}

/** Each connected Vim has one of these. */
export class VimClient {
  #shown?: number[];
  #edited?: Edited;
  readonly prefetcher = new Prefetcher();
  #warming = new AbortController();

  async lint(context: Context, request: RequestOf<"vim-lint">): Promise<Results["vim-lint"]> {
    const document = documentOf(request);
    // A hidden buffer has no `fixAhead`, since its lint says nothing of what the user will do next.
    const signal = request.fixAhead.length > 0 && this.prefetcher.stop();
    const edited = document.text === this.#edited?.text ? this.#edited : undefined;
    const onPartial = sendPartial(context, request, document);
    // The worker cannot give them again while it is busy with the rest.
    if (edited?.unsent) onPartial(edited.unsent);
    const followsEdit = edited !== undefined || request.followsTyping;
    const ranked = { ...this.#ranked(context, request), followsEdit };
    const result = await lint(ranked, document, TOOLS, onPartial);
    delete edited?.unsent;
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

  /** Does what ALE's next lint and then a save would ask for. */
  async ahead(context: Context, request: RequestOf<"vim-ahead">): Promise<null> {
    const document = documentOf(request);
    const edited: Edited = (this.#edited = { text: document.text });
    const onPartial = request.isTyping
      ? (result: LintResult) => void (edited.unsent = result)
      : sendPartial(context, request, document);
    const signal = AbortSignal.any([context.signal, this.prefetcher.stop()]);
    const ahead = { ...context, signal, background: true, followsEdit: true };
    try {
      if (request.lints) await lint(ahead, document, TOOLS, onPartial);
      delete edited.unsent;
      if (request.tools.length > 0) await save(ahead, document, toolsWithIds(request.tools));
    } catch {
      // A failure is reported when the user asks for the same.
    }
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
