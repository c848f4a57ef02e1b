// A save may be limited by the option `saveOnly`. Each tool is then given a fixer and a formatter
// that keep to the limits, and the save goes its usual way.
import { kindOf } from "../failure";
import { committedText } from "../project/committed";
import { exists, isWithin } from "../project/directories";
import { withinRepository } from "../project/ignore-files";
import type { Served } from "../project/target";
import type { TextResult } from "../protocol/public";
import type { LineEdit } from "../protocol/vim";
import {
  changedSpans,
  editsBySpan,
  fixesWithin,
  inStyleOf,
  withEdits,
} from "../text/changed-lines";
import { MAX_FIX_PASSES, applyFixes } from "../text/fixes";
import { matchesRule } from "../text/rule-patterns";
import type { Context, Document } from "../tools/context";
import type { FixResult, Fixer, Formatter, Linter, Tool } from "../tools/tool";
import { fix } from "./fix";

/** Each check formats the whole text. */
const MAX_CHECKS = 20;

export interface Limits {
  /** Only lines that differ from this text may change. */
  committed?: string;
  errorsOnly?: boolean;
  needsConfig?: boolean;
}

/**
 * A tool's own fix is all or nothing, so the fixes are taken from the problems that it finds.
 * Gives nothing if they break the syntax.
 */
async function chosenFixes(
  linter: Linter,
  { committed, errorsOnly }: Limits,
  caller: Context,
  target: Served,
  typed: string,
): Promise<string | undefined> {
  const { noFix = [] } = caller.options;
  const options = { ...caller.options, showSuppressed: false };
  let text = typed;
  for (let pass = 0; pass < MAX_FIX_PASSES; pass++) {
    const { problems } = await linter.lint({ ...caller, options, withFixes: true }, target, text);
    if (problems.some(({ fatal }) => fatal)) return undefined;
    const all = problems
      .filter(({ severity }) => !errorsOnly || severity === 2)
      .filter(({ ruleId }) => !noFix.some((pattern) => matchesRule(pattern, ruleId)))
      .flatMap(({ fix }) => fix ?? []);
    const fixed =
      committed === undefined
        ? applyFixes(text, all)
        : inStyleOf(
            typed,
            applyFixes(text, all.filter(fixesWithin(text, changedSpans(committed, text)))),
          );
    if (fixed === text) break;
    text = fixed;
  }
  return text;
}

function limitedFix({ name }: Tool, fixer: Fixer, linter: Linter, limits: Limits): Fixer["fix"] {
  return async (caller, target, typed): Promise<FixResult> => {
    const context = { ...caller, onPass: undefined };
    const whole = await fixer.fix(context, target, typed);
    if (whole.text === undefined || whole.fatal) return { ...whole, text: undefined };
    const text = await chosenFixes(linter, limits, context, target, typed);
    const skipped = `${name}'s fixes cannot be applied in part.`;
    const refusal = { skipped: { skipped, isRefused: true } } as const;
    if (text === undefined) return refusal;
    if (text === typed) return {};
    // A rule may report the parts of one change as several fixes. If the rest of the work still
    // leads to the same end, the parts that were taken stand by themselves.
    if (limits.committed !== undefined && text !== whole.text) {
      const rest = await fixer.fix(context, target, text);
      if (rest.fatal || inStyleOf(typed, rest.text ?? text) !== inStyleOf(typed, whole.text)) {
        return refusal;
      }
    }
    const holdBack: FixResult["holdBack"] = async (final, original) => {
      const held = await whole.holdBack?.(final, original);
      return held && { ...held, text: original };
    };
    return { text, holdBack };
  };
}

/** A personal config, outside the repository or the package, is not the project's. */
function hasOwnConfig({ spec: { config, cwd, install }, file }: Served): boolean {
  const top = withinRepository(file).at(-1) ?? "/";
  const isPackage = exists(`${cwd}/package.json`);
  const root = exists(`${top}/.git`) ? top : (install.owner ?? (isPackage ? cwd : undefined));
  return config !== undefined && root !== undefined && isWithin(config, root);
}

function limitedFormat({ name }: Tool, formatter: Formatter, limits: Limits): Formatter["format"] {
  return async (context, target, document): Promise<TextResult> => {
    const { text } = document;
    if (limits.needsConfig && !hasOwnConfig(target)) {
      return { text, notes: [`The project has no config for ${name}.`] };
    }
    const whole = await formatter.format(context, target, document);
    if (limits.committed === undefined || whole.text === text) return whole;

    /** Two texts that are formatted to the same one differ only in their layout. */
    async function keepsMeaning(edits: LineEdit[]): Promise<boolean> {
      const part = { ...document, text: withEdits(text, edits) };
      if (part.text === text || part.text === whole.text) return true;
      try {
        return (await formatter.format(context, target, part)).text === whole.text;
      } catch (error) {
        if (kindOf(error) === "syntax") return false;
        throw error;
      }
    }

    const groups = editsBySpan(text, whole.text, changedSpans(limits.committed, text));
    const [taken, left]: [LineEdit[], LineEdit[]] = [[], []];
    let checks = 0;

    /** Takes all the edits if it can, and else tries each of the `parts`, in order from the top. */
    async function take(edits: LineEdit[], parts: LineEdit[][]): Promise<void> {
      if (checks++ < MAX_CHECKS && (await keepsMeaning([...taken, ...edits]))) {
        for (const edit of edits) taken.push(edit);
        return;
      }
      const smaller = parts.length > 1 ? parts : edits.map((edit) => [edit]);
      if (smaller.length > 1) for (const part of smaller) await take(part, []);
      else left.push(...edits);
    }

    await take(groups.flat(), groups);
    if (!left[0]) return { ...whole, text: withEdits(text, taken) };
    const miss = `${name} cannot format line ${left[0].start + 1} by itself.`;
    return { text: withEdits(text, taken), notes: [miss], miss };
  };
}

export function limited(tool: Tool, limits: Limits): Tool {
  const { fixer, linter, formatter } = tool;
  const limitsFixes = linter && (limits.errorsOnly || limits.committed !== undefined);
  return {
    ...tool,
    fixer:
      fixer && limitsFixes ? { ...fixer, fix: limitedFix(tool, fixer, linter, limits) } : fixer,
    formatter: formatter && { ...formatter, format: limitedFormat(tool, formatter, limits) },
  };
}

export async function save(
  context: Context,
  document: Document,
  tools: Tool[],
): Promise<TextResult> {
  const { saveOnly = [] } = context.options;
  if (saveOnly.length === 0) return fix(context, document, tools);
  const limits = {
    committed: saveOnly.includes("changed")
      ? await committedText(document.file, context)
      : undefined,
    errorsOnly: saveOnly.includes("errors"),
    needsConfig: saveOnly.includes("configured"),
  };
  const within = tools.map((tool) => limited(tool, limits));
  // These lints are saved, so code that may keep state has to run them in a new process.
  return context.background
    ? fix(context, document, within)
    : context.pool.inSession((session) => fix({ ...context, session }, document, within));
}
