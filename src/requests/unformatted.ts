// The files that the project's formatter would change, as problems for a list.
import { setImmediate as nextTurn } from "node:timers/promises";
import { Failure, cancelled, describeUnlessCancelled, kindOf } from "../failure";
import { isWithin, readSource } from "../project/directories";
import type { FileProblems, Summary } from "../protocol/private";
import type { Problem } from "../protocol/public";
import { formatProblem, syntaxProblem } from "../text/format-problems";
import { toText } from "../text/vim-buffer";
import { TOOLS } from "../tools";
import { type Context, isTurnedOff, withServers } from "../tools/context";
import type { Selection, Tool } from "../tools/tool";
import { findFormatters, format } from "./format";

async function check(context: Context, file: string, text: string): Promise<Problem | undefined> {
  try {
    return formatProblem(text, (await format(context, { file, text })).text);
  } catch (error) {
    if (error instanceof Failure && error.kind === "syntax") return syntaxProblem(error);
    throw error;
  }
}

export function findUnformatted(
  caller: Context,
  { paths, unsaved = [], unsent = {} }: Selection,
  onFound: (found: FileProblems, total: number) => void,
): Promise<Summary> {
  return withServers({ ...caller, isBulk: true }, async (context) => {
    const inPaths = unsaved.filter(({ file }) => paths.some((path) => isWithin(file, path)));
    const buffers = new Map(inPaths.map((buffer) => [buffer.file, toText(buffer)]));
    const known = new Map<string, { tool: Tool; problem: Problem }>();
    const [files, failures] = [new Set(buffers.keys()), new Set<string>()];
    let total = 0;
    let directories: string[] | undefined = [];

    for (const tool of TOOLS.filter((each) => !isTurnedOff(each, context.options))) {
      if (!tool.formatter) continue;
      const found = await tool.formatter.filesIn(context, paths, { checks: true });
      for (const file of found.files) files.add(file);
      for (const failure of found.failures) failures.add(failure);
      for (const [file, problem] of found.problems ?? []) known.set(file, { tool, problem });
      total = Math.max(total, found.total ?? found.files.length);
      directories = found.directories && directories?.concat(found.directories);
    }
    for (const file of files) {
      // Most files may need no worker, and other requests must get their turn.
      await nextTurn();
      if (context.signal.aborted) throw cancelled();
      try {
        const tool = findFormatters(context, file, TOOLS).candidates[0]?.tool;
        if (!tool || Object.hasOwn(unsent, file)) continue;
        const text = buffers.get(file) ?? readSource(file);
        const isKnown = !buffers.has(file) && known.get(file)?.tool === tool;
        const problem = isKnown ? known.get(file)?.problem : await check(context, file, text);
        if (!problem) continue;
        const problems = [{ ...problem, source: tool.name }];
        onFound({ file, text, result: { problems, rules: {} } }, files.size);
      } catch (error) {
        const message = describeUnlessCancelled(error);
        failures.add(kindOf(error) === "tool" ? message : `${file}: ${message}`);
      }
    }
    return { files: total, failures: [...failures], directories };
  });
}
