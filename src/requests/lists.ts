// The lists of :KegLint, :KegQuery and the language server.
import { digest } from "../digest";
import type { FileProblems, PathsResult, Progress, Summary } from "../protocol/private";
import type { RequestOf, Results } from "../protocol/requests";
import type { VimItem } from "../protocol/vim";
import { withoutBom } from "../text/fixes";
import { Positions } from "../text/positions";
import { parseSelector } from "../text/selector";
import { forVim } from "../text/vim-buffer";
import { toItems } from "../text/vim-items";
import { TOOLS } from "../tools";
import { type Context, isTurnedOff } from "../tools/context";
import { inspector } from "./inspect";
import { withSeverities } from "./lint";
import { refuseFlagsFor } from "./list-flags";
import { ProgressMeter } from "./meter";
import { findUnformatted } from "./unformatted";

const LONGEST_EXCERPT = 200;

/** A list of no files at all must not look like a clean one. */
function explained({ whyNone = "No tool takes a file there.", ...summary }: Summary): Summary {
  const { files, failures } = summary;
  return { ...summary, failures: files === 0 && failures.length === 0 ? [whyNone] : failures };
}

/** Gives what `convert` makes of each file that has problems, in the order of their paths. */
async function collect<T>(
  context: Context,
  request: RequestOf<"lint-paths" | "lint-files">,
  convert: (linted: FileProblems) => T[],
  asProgress: (added: T[]) => Partial<Progress>,
): Promise<Summary & { all: T[] }> {
  const byFile = new Map<string, T[]>();
  const unparsed = new Set<string>();
  const { quiet, checksFormat } = request as Partial<RequestOf<"lint-paths">>;
  let unsent: T[][] = [];
  let [done, doneBefore, sent] = [0, 0, 0];
  const meter = new ProgressMeter(context, () => {
    const [added, offset] = [unsent.flat(), sent];
    [unsent, sent] = [[], sent + added.length];
    return added.length > 0 ? { ...asProgress(added), offset } : {};
  });
  const summary: Summary = { files: 0, failures: [], directories: [] };

  function onLinted({ file, text, result }: FileProblems, total: number): void {
    const problems = withSeverities(result.problems, context.options.severity).filter(
      ({ severity, isSuppressed, fatal, source }) =>
        !isSuppressed &&
        (!quiet || severity === 2) &&
        // A formatter fails on the same syntax error as the linter before it.
        !(fatal && source && unparsed.has(file)),
    );
    if (problems.some(({ fatal }) => fatal)) unparsed.add(file);
    if (problems.length > 0) {
      const converted = convert({ file, text, result: { ...result, problems } });
      byFile.set(file, [...(byFile.get(file) ?? []), ...converted]);
      if (request.streams) unsent.push(converted);
    }
    meter.report(++done, doneBefore + total);
  }

  function add({ files, failures, whyNone, directories }: Summary): void {
    // Linters mostly read the same files.
    summary.files = Math.max(summary.files, files);
    summary.failures = [...new Set([...summary.failures, ...failures])];
    summary.whyNone ??= whyNone;
    summary.directories = directories && summary.directories?.concat(directories);
    doneBefore = done;
  }

  try {
    // Each linter goes over the files in turn, as the project's scripts would have them.
    for (const tool of TOOLS) {
      if (!tool.linter || isTurnedOff(tool, context.options)) continue;
      const found = await tool.linter.lintFiles(context, request, onLinted);
      if (found.files + found.failures.length === 0) refuseFlagsFor(tool, context);
      add(found);
    }
    if (checksFormat) add(await findUnformatted(context, request, onLinted));
  } finally {
    meter.stop();
  }
  return {
    ...explained(summary),
    all: [...byFile.keys()].sort().flatMap((file) => byFile.get(file) ?? []),
  };
}

function itemsOf({ file, text, result }: FileProblems): VimItem[] {
  const items = toItems({ ...result, rules: {} }, new Positions(file, text));
  return items.map((item) => ({ ...item, filename: file }));
}

export async function lintPaths(
  context: Context,
  request: RequestOf<"lint-paths">,
): Promise<Results["lint-paths"]> {
  const { all, ...summary } = await collect(context, request, itemsOf, (items) => ({ items }));
  const current = digest(JSON.stringify([all, summary.failures]));
  return { ...summary, items: current === request.known ? [] : all, digest: current };
}

export async function filesWithProblems(
  context: Context,
  request: RequestOf<"lint-files">,
): Promise<Results["lint-files"]> {
  const asProgress = (found: FileProblems[]): Partial<Progress> => ({ found });
  const { all, ...summary } = await collect(context, request, (linted) => [linted], asProgress);
  return { ...summary, found: all };
}

export async function query(context: Context, request: RequestOf<"query">): Promise<PathsResult> {
  await parseSelector(request.selector);
  const meter = new ProgressMeter(context);
  const found: VimItem[][] = [];
  const summary = await inspector
    .query(context, request, ({ file, text }, ranges, total) => {
      const positions = new Positions(file, text);
      const toItem = ([start, end]: [number, number]): VimItem => {
        const excerpt = withoutBom(text).slice(start, Math.min(end, start + LONGEST_EXCERPT));
        const firstLine = forVim(excerpt.replace(/[\r\n].*/s, ""));
        return { ...positions.vimRange([start, end]), text: firstLine, filename: file };
      };
      meter.report(found.length, total);
      found.push(ranges.map(toItem));
    })
    .finally(() => meter.stop());
  return { ...explained(summary), items: found.flat() };
}
