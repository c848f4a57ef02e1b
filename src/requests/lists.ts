// The lists of :KegLint, :KegQuery and the language server.
import { digest } from "../digest";
import type { FileProblems, PathsResult, Progress } from "../protocol/private";
import type { RequestOf, Results } from "../protocol/requests";
import type { VimItem } from "../protocol/vim";
import { withoutBom } from "../text/fixes";
import { Positions } from "../text/positions";
import { parseSelector } from "../text/selector";
import { forVim } from "../text/vim-buffer";
import type { Context } from "../tools/context";
import { Meter } from "./meter";
import { type Survey, lintFiles, visitFiles } from "../tools/eslint/walk";
import { toItems } from "../editor/vim/client";

const LONGEST_EXCERPT = 200;

/** Gives what `convert` makes of each file that has problems, in the order of their paths. */
async function collect<T>(
  context: Context,
  request: RequestOf<"lint-paths" | "lint-files">,
  convert: (linted: FileProblems) => T[],
  asNews: (news: T[]) => Partial<Progress>,
): Promise<Survey & { all: T[] }> {
  const byFile = new Map<string, T[]>();
  let unsent: T[][] = [];
  let [done, sent] = [0, 0];
  const meter = new Meter(context, () => {
    const [news, offset] = [unsent.flat(), sent];
    [unsent, sent] = [[], sent + news.length];
    return news.length > 0 ? { ...asNews(news), offset } : {};
  });
  const survey = await lintFiles(context, request, (linted, total) => {
    if (linted.result.problems.length > 0) {
      const converted = convert(linted);
      byFile.set(linted.file, converted);
      if (request.streams) unsent.push(converted);
    }
    meter.report(++done, total);
  }).finally(() => meter.stop());
  return { ...survey, all: [...byFile.keys()].sort().flatMap((file) => byFile.get(file) ?? []) };
}

function itemsOf({ file, text, result }: FileProblems): VimItem[] {
  const items = toItems({ ...result, rules: {} }, new Positions(file, text));
  return items.map((item) => ({ ...item, filename: file }));
}

export async function lintPaths(
  context: Context,
  request: RequestOf<"lint-paths">,
): Promise<Results["lint-paths"]> {
  const { all, ...survey } = await collect(context, request, itemsOf, (items) => ({ items }));
  const current = digest(JSON.stringify([all, survey.failures]));
  return { ...survey, items: current === request.known ? [] : all, digest: current };
}

export async function filesWithProblems(
  context: Context,
  request: RequestOf<"lint-files">,
): Promise<Results["lint-files"]> {
  const { all, ...survey } = await collect(
    context,
    request,
    ({ file, text, result }) => [{ file, text, result }],
    (found) => ({ found }),
  );
  return { ...survey, found: all };
}

export async function query(context: Context, request: RequestOf<"query">): Promise<PathsResult> {
  const { selector } = request;
  await parseSelector(selector);
  const meter = new Meter(context);
  const found: VimItem[][] = [];
  const survey = await visitFiles(
    context,
    request,
    async ({ file: filename, text }, { spec, file }, total) => {
      meter.report(found.length, total);
      const ranges = await context.pool.call(spec, "query", { file, text, selector }, context);
      const positions = new Positions(file, text);
      found.push(
        ranges.map(([start, end]) => {
          const excerpt = withoutBom(text).slice(start, Math.min(end, start + LONGEST_EXCERPT));
          return {
            ...positions.vimRange([start, end]),
            text: forVim(excerpt.replace(/[\r\n].*/s, "")),
            filename,
          };
        }),
      );
    },
  ).finally(() => meter.stop());
  return { ...survey, items: found.flat() };
}
