import { type Context, type Descriptor, startRule, toPlainRule } from "./rule.js";
import type { AnyRule, Metadata, Problem, ProblemInput } from "./types.js";

/** A rule like `rule` that reports only the problems for which `predicate` is truthy. */
export function filterReports<R extends AnyRule>(
  rule: R,
  predicate: (problem: Problem<R>, metadata: Metadata<R>) => unknown,
): R {
  return intercept(rule, (descriptor, problem, metadata) =>
    predicate(problem, metadata) ? descriptor : undefined,
  );
}

/** A rule like `rule` that reports what `iteratee` returns for each problem. */
export function mapReports<R extends AnyRule>(
  rule: R,
  iteratee: (problem: Problem<R>, metadata: Metadata<R>) => ProblemInput<R>,
): R {
  return intercept(rule, (descriptor, problem, metadata) => {
    // A copy, so that changes show even if the callback makes them in place.
    const mapped = iteratee({ ...problem }, metadata);
    if (!mapped) {
      throw new TypeError("mapReports: return a problem. To drop one, use filterReports.");
    }
    return toMappedDescriptor(descriptor, problem as Descriptor, mapped as Descriptor);
  });
}

function intercept<R extends AnyRule>(
  rule: R,
  change: (
    descriptor: Descriptor,
    problem: Problem<R>,
    metadata: Metadata<R>,
  ) => Descriptor | undefined,
): R {
  const plain = toPlainRule(rule);
  const create = (context: Context): object =>
    startRule(plain, context, context.options, (descriptor, inner) => {
      const { sourceCode, settings, options, filename } = inner;
      const problem = toProblem(descriptor, plain.meta.messages, inner);
      const metadata: unknown = { sourceCode, settings, options, filename };
      const changed = change(descriptor, problem as Problem<R>, metadata as Metadata<R>);
      if (changed) context.report(changed);
    });
  return { ...plain, create } as AnyRule as R;
}

function toProblem(
  { node, loc, message, messageId, data = {}, fix, suggest }: Descriptor,
  messages: Record<string, string> | undefined,
  { sourceCode }: Context,
): unknown {
  const template = (messageId ? messages?.[messageId] : message) ?? "";
  // Nodes of languages other than JavaScript need not have a `loc`.
  const place = loc ?? node?.loc ?? sourceCode.getLoc(node as never);
  return {
    node,
    message: fillPlaceholders(template, data ?? {}),
    messageId,
    data: { ...data },
    loc: "start" in place ? place : { start: place, end: null },
    fix,
    suggest,
  };
}

function fillPlaceholders(template: string, data: Record<string, unknown>): string {
  return template.replace(/\{\{([^{}]+)\}\}/g, (placeholder, name: string) =>
    name.trim() in data ? String(data[name.trim()]) : placeholder,
  );
}

/**
 * A problem says some things twice: `message` and `messageId`, `loc` and `node`. ESLint would
 * refuse the first pair and ignore `node` in the second, so the one that was changed wins.
 */
function toMappedDescriptor(
  original: Descriptor,
  before: Descriptor,
  after: Descriptor,
): Descriptor {
  const result = { ...after };
  if (after.node && after.node !== before.node && after.loc === before.loc) delete result.loc;

  const hasNewId = after.messageId && after.messageId !== before.messageId;
  const hasNewText = after.message && after.message !== before.message;
  if (hasNewText && !hasNewId) delete result.messageId;
  else if (after.messageId) delete result.message;
  // The text with its placeholders, so that new `data` takes effect.
  else if (after.message) result.message = original.message ?? after.message;
  return result;
}
