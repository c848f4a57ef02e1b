// The lists of :KegLint and :KegQuery.
import type { PathsResult, RequestOf, VimItem } from "../protocol";
import { withoutBom } from "../text/fixes";
import { Positions } from "../text/positions";
import { parseSelector } from "../text/selector";
import { forVim } from "../text/vim-buffer";
import type { Context } from "./context";
import { lintFiles, visitFiles } from "./paths";
import { toItems } from "./vim";

const PROGRESS_INTERVAL = 100;
const LONGEST_EXCERPT = 200;

function progressOf({ onProgress }: Context): (done: number, total: number) => void {
  let reported = 0;
  return (done, total) => {
    if (Date.now() - reported < PROGRESS_INTERVAL) return;
    onProgress?.({ done, total });
    reported = Date.now();
  };
}

export async function lintPaths(
  context: Context,
  request: RequestOf<"lint-paths">,
): Promise<PathsResult> {
  const report = progressOf(context);
  const found: VimItem[][] = [];
  const survey = await lintFiles(context, request, ({ file, text, result }, total) => {
    const items = toItems({ ...result, rules: {} }, new Positions(file, text));
    found.push(items.map((item) => ({ ...item, filename: file })));
    report(found.length, total);
  });
  return { ...survey, items: found.flat() };
}

export async function query(context: Context, request: RequestOf<"query">): Promise<PathsResult> {
  const { selector } = request;
  await parseSelector(selector);
  const report = progressOf(context);
  const found: VimItem[][] = [];
  const survey = await visitFiles(
    context,
    request,
    async ({ file: filename, text }, { spec, file }, total) => {
      report(found.length, total);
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
  );
  return { ...survey, items: found.flat() };
}
