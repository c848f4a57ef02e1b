import { isDeepStrictEqual } from "node:util";
import { type Context, type Listener, type PlainRule, startRule, toPlainRule } from "./rule.js";
import { joinSchemas, takesNoOptions } from "./schema.js";
import type { AnyRule } from "./types.js";

/** Fits where a rule is wanted by any version of ESLint or typescript-eslint. */
export interface JoinedRule {
  meta: {
    type: "problem" | "suggestion" | "layout";
    messages: Record<string, string>;
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- Their schema types disagree.
    schema: any;
    fixable?: "code" | "whitespace";
    hasSuggestions: boolean;
  };
  /** Empty: each of the rules keeps its own defaults. typescript-eslint's types want it. */
  defaultOptions: unknown[];
  create(context: unknown): Record<string, (...args: unknown[]) => void>;
}

interface Part {
  rule: PlainRule;
  /** From the rule's own message ids to those of the joined rule. */
  ids: Map<string, string>;
}

/** One rule that reports the problems of all of `rules`. They share its options. */
export function joinReports(rules: readonly AnyRule[]): JoinedRule {
  const plain = rules.map(toPlainRule);
  const { parts, messages } = joinMessages(plain);
  return {
    meta: { ...joinMeta(plain.map((rule) => rule.meta)), messages },
    defaultOptions: [],
    create: (context) => joinListeners(parts.map((part) => startPart(part, context as Context))),
  };
}

function joinMeta(metas: PlainRule["meta"][]): Omit<JoinedRule["meta"], "messages"> {
  const types = metas.map((meta) => meta.type);
  const fixables = metas.map((meta) => meta.fixable);
  const fixable = (["code", "whitespace"] as const).find((kind) => fixables.includes(kind));
  const { defaultOptions } = agreedBy(metas.filter((meta) => !takesNoOptions(meta.schema)));
  const agreed = agreedBy(metas);
  delete agreed.defaultOptions;
  return {
    ...agreed,
    // ESLint merges these before it validates, which a schema with required options relies on.
    ...(defaultOptions && { defaultOptions }),
    ...(fixable && { fixable }),
    type:
      (["problem", "suggestion", "layout"] as const).find((t) => types.includes(t)) ?? "problem",
    schema: joinSchemas(metas.map((meta) => meta.schema)),
    hasSuggestions: metas.some((meta) => meta.hasSuggestions),
  };
}

function agreedBy([first = {}, ...others]: PlainRule["meta"][]): PlainRule["meta"] {
  const entries = Object.entries(first).filter(([key, value]) =>
    others.every((meta) => isDeepStrictEqual(Reflect.get(meta, key), value)),
  );
  return Object.fromEntries(entries);
}

/** An id that an earlier rule uses for another text becomes `id2`, `id3` and so on. */
function joinMessages(rules: PlainRule[]): { parts: Part[]; messages: Record<string, string> } {
  const ownIds = new Set(rules.flatMap((rule) => Object.keys(rule.meta.messages ?? {})));
  const messages = new Map<string, string>();
  const parts = rules.map((rule) => {
    const ids = new Map<string, string>();
    for (const [id, text] of Object.entries(rule.meta.messages ?? {})) {
      const isFree = (name: string): boolean =>
        messages.has(name) ? messages.get(name) === text : name === id || !ownIds.has(name);
      let name = id;
      for (let suffix = 2; !isFree(name); suffix++) name = `${id}${suffix}`;
      messages.set(name, text);
      ids.set(id, name);
    }
    return { rule, ids };
  });
  return { parts, messages: Object.fromEntries(messages) };
}

function startPart({ rule, ids }: Part, context: Context): Record<string, Listener | undefined> {
  const rename = <T extends { messageId?: string }>(item: T): T =>
    item.messageId ? { ...item, messageId: ids.get(item.messageId) ?? item.messageId } : item;
  const options = takesNoOptions(rule.meta.schema) ? [] : context.options;
  return startRule(rule, context, options, ({ suggest, ...descriptor }) =>
    context.report({ ...rename(descriptor), suggest: suggest ? suggest.map(rename) : null }),
  );
}

function joinListeners(tables: Record<string, Listener | undefined>[]): Record<string, Listener> {
  const joined: Record<string, Listener> = {};
  for (const selector of new Set(tables.flatMap((table) => Object.keys(table)))) {
    const listeners = tables.flatMap((table) => table[selector] ?? []);
    joined[selector] = (...args) => {
      for (const listener of listeners) listener(...args);
    };
  }
  return joined;
}
