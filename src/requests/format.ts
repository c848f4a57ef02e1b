// Formats one text, with the one formatter that the project uses for its file.
import { dirname } from "node:path";
import { isWithin } from "../project/directories";
import { withinRepository } from "../project/ignore-files";
import type { Served, Skipped } from "../project/target";
import type { TextResult } from "../protocol/public";
import { TOOLS } from "../tools";
import {
  type Context,
  type Document,
  findTarget,
  prepareServer,
  reasonAmong,
  withServers,
} from "../tools/context";
import type { Formatter, Tool } from "../tools/tool";

interface Candidate {
  tool: Tool;
  formatter: Formatter;
  target: Served;
}

/** The user's choice counts most, then the nearest config, and then a script. A linter comes last. */
function rankOf({ tool, formatter, target }: Candidate, { options }: Context): number[] {
  const { spec, file } = target;
  const directory = spec.config && dirname(spec.config);
  // A personal config outside the repository is not the project's choice.
  const top = withinRepository(file).at(-1) ?? "/";
  const depth =
    directory && isWithin(directory, top) && isWithin(file, directory) ? directory.length : 0;
  const isInScripts = formatter.isInScripts(target);
  return [
    Boolean(options.tools?.[tool.id]),
    isInScripts !== false,
    depth,
    isInScripts === true,
  ].map(Number);
}

/** The formatters that may take a file, the project's choice first, and why no other does. */
export function findFormatters(
  context: Context,
  file: string,
  tools: Tool[],
): { candidates: Candidate[]; why?: Skipped } {
  const [candidates, reasons]: [Candidate[], Skipped[]] = [[], []];
  for (const tool of tools) {
    if (!tool.formatter) continue;
    const target = findTarget(tool, context, file);
    const isChosen = context.options.tools?.[tool.id];
    const unused = "spec" in target && !isChosen && tool.formatter.whyUnused?.(target);
    if ("skipped" in target) reasons.push(target);
    else if (unused) reasons.push({ skipped: unused });
    else candidates.push({ tool, formatter: tool.formatter, target });
  }
  const why = reasonAmong(reasons);
  // The one that cannot run may be the project's choice, and another would reformat the whole file.
  if (why?.isRefused) return { candidates: [], why };
  candidates.sort((a, b) => {
    const [first, second] = [rankOf(a, context), rankOf(b, context)];
    return second.map((value, index) => value - (first[index] ?? 0)).find(Boolean) ?? 0;
  });
  return { candidates, why };
}

export function unchanged(text: string, why: Skipped | undefined): TextResult {
  return { text, notes: why ? [why.skipped] : [], miss: why?.isRefused && why.skipped };
}

/** A formatter that passes over the file leaves it to the next. */
export function format(
  caller: Context,
  document: Document,
  { range, tools = TOOLS }: { range?: [number, number]; tools?: Tool[] } = {},
): Promise<TextResult> {
  return withServers(caller, async (context) => {
    const { candidates, why } = findFormatters(context, document.file, tools);
    let passedOver: TextResult | undefined;
    for (const { tool, formatter, target } of candidates) {
      // A server's answer is not kept, so all that can be done ahead is to start it.
      if (context.background && tool.server) {
        await prepareServer(context, target, tool.server);
        return { text: document.text, notes: [] };
      }
      const result = await formatter.format(context, target, document, range);
      if (result.notes.length === 0 || result.miss) return result;
      passedOver ??= result;
    }
    return passedOver ?? unchanged(document.text, why);
  });
}

/** Starts the formatter if it does not run yet, so that it loads while the linter does. */
export function warmFormatter(context: Context, document: Document, tools: Tool[]): void {
  const [first] = findFormatters(context, document.file, tools).candidates;
  if (!first || context.pool.hasWorker(first.target.spec, context)) return;
  // A failure is reported when the user asks for the same.
  format({ ...context, background: true }, document, { tools: [first.tool] }).catch(() => {});
}
