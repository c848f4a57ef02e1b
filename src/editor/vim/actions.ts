// The menu of :KegAction.
import { Failure } from "../../failure";
import type { Fix, Problem, RuleDocs } from "../../protocol/public";
import type { RequestOf, Results } from "../../protocol/requests";
import type { VimAction } from "../../protocol/vim";
import { fix } from "../../requests/fix";
import { isSafeChange } from "../../requests/guards";
import { lint } from "../../requests/lint";
import { Coordinates, linesOf } from "../../text/coordinates";
import { MAX_FIX_PASSES, applyFixes, withoutBom } from "../../text/fixes";
import { Positions } from "../../text/positions";
import { forVim, fromText, toText } from "../../text/vim-buffer";
import { FIXERS } from "../../tools";
import { type Context, type Document, withServers } from "../../tools/context";
import { NOT_UTF8 } from "../../wire";
import { problemsNear } from "../actions/nearby";
import {
  type Linting,
  type Offer,
  nearestOfEachRule,
  offersFor,
  orNothing,
} from "../actions/offers";
import { editsBetween } from "./edits";

/** How many characters before some lines, and after them, have to stay as they are. */
interface Margins {
  before: number;
  after: number;
}

function marginsOf(text: string, [first, last]: [number, number]): Margins {
  const lines = linesOf(withoutBom(text));
  return {
    before: lines.slice(0, first - 1).join("").length,
    after: lines.slice(last).join("").length,
  };
}

function fixesWithin({ file, text }: Document, problems: Problem[], margins: Margins): Fix[] {
  const positions = new Positions(file, text);
  const end = withoutBom(text).length - margins.after;
  return problems.flatMap((problem) => {
    const { fix } = problem;
    if (!fix || fix.range[0] < margins.before || fix.range[1] > end) return [];
    const [start] = positions.rangeOf(problem);
    return start >= margins.before && (start < end || margins.after === 0) ? fix : [];
  });
}

async function fixedWithin(context: Context, source: Document, margins: Margins): Promise<string> {
  let current = source;
  for (let passes = 0; passes < MAX_FIX_PASSES; passes++) {
    const fixes = fixesWithin(current, (await lint(context, current)).problems, margins);
    if (fixes.length === 0) break;
    current = { ...current, text: applyFixes(current.text, fixes) };
  }
  return current.text;
}

function docsOf(rule: string, { description, url }: RuleDocs = {}): VimAction[] {
  if (!description && !url) return [];
  const docs = [rule, description, url].flatMap((part) => (part ? forVim(part).split("\n") : []));
  return [{ title: forVim(`Show the docs of ${rule}`), docs }];
}

export function vimActions(
  context: Context,
  request: RequestOf<"vim-actions">,
): Promise<Results["vim-actions"]> {
  return withServers({ ...context, withFixes: true }, (each) => menuFor(each, request));
}

async function menuFor(
  context: Context,
  request: RequestOf<"vim-actions">,
): Promise<Results["vim-actions"]> {
  const { file, language, range, column, encoding } = request;
  const document = { file, language, text: toText(request) };
  if (!document.text.isWellFormed()) throw new Failure("request", NOT_UTF8);
  const { problems, rules, skipped } = await lint(context, document);

  const [first, last] = range;
  const coordinates = new Coordinates(file, withoutBom(document.text), { countsBytes: true });
  const start = { line: first - 1, character: column - 1 };
  const target = { start, end: { line: last - 1, character: Infinity } };
  const near = nearestOfEachRule(problemsNear({ coordinates }, problems, target));
  const unhidden = {
    ...context,
    withFixes: false,
    options: { ...context.options, severity: undefined },
  };
  const linting: Linting = {
    lint: async (text) => (await lint(unhidden, { ...document, text })).problems,
    fix: async (rule) => (await fix(context, document, FIXERS, rule)).text,
  };
  const { fixes, fixAll, comments } = await offersFor(document, linting, {
    problems,
    near,
    encoding,
  });

  const margins = marginsOf(document.text, range);
  const fixesRange = fixesWithin(document, problems, margins).length > (first === last ? 1 : 0);
  const text = fixesRange ? await orNothing(fixedWithin(context, document, margins)) : undefined;
  const title = first === last ? "Fix all in this line" : "Fix all in this range";
  const ofRange: Offer[] =
    text !== undefined && isSafeChange(document, text, encoding) ? [{ title, text }] : [];

  const actions: VimAction[] = [];
  // Whoever selects lines most likely wants them all fixed.
  const firsts = first === last ? [...fixes, ...ofRange] : [...ofRange, ...fixes];
  for (const { title, text } of [...firsts, ...fixAll, ...comments]) {
    const { lines, format } = fromText(text, request.format);
    actions.push({ title: forVim(title), edits: await editsBetween(request.lines, lines), format });
  }
  for (const { problem } of near) {
    if (problem.ruleId) actions.push(...docsOf(problem.ruleId, rules[problem.ruleId]));
  }
  const whyNone =
    skipped ??
    problems.find(({ fatal }) => fatal)?.message ??
    (near.length > 0 ? "There is no fix for this." : "There is no problem here.");
  return { actions, whyNone: forVim(whyNone) };
}
