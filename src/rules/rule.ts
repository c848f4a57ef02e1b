import type { Rule, SourceCode } from "eslint";
import type { Position } from "estree";
import { withDefaults } from "./options.js";
import type { AnyRule, Problem } from "./types.js";

export interface Descriptor {
  node?: { type: string; loc?: Problem["loc"] | null } | null;
  loc?: Problem["loc"] | Position | null;
  message?: string;
  messageId?: string;
  data?: Record<string, unknown>;
  fix?: Problem["fix"];
  suggest?: readonly { messageId?: string }[] | null;
}

export interface Context {
  sourceCode: SourceCode;
  filename: string;
  settings: Record<string, unknown>;
  options: unknown[];
  report: (descriptor: Descriptor) => void;
}

export type Listener = (...args: unknown[]) => void;

/** A rule as this library handles it, whoever typed it. */
export interface PlainRule {
  meta: Rule.RuleMetaData;
  create(context: Context): Record<string, Listener | undefined>;
}

export function toPlainRule(rule: AnyRule): PlainRule {
  // ESLint 8 also takes a bare function as a rule, and a schema outside `meta`.
  const create: unknown = typeof rule === "function" ? rule : (rule as AnyRule | undefined)?.create;
  if (typeof create !== "function") {
    throw new TypeError(
      `Expected an ESLint rule (an object with a create function), got ${typeof rule}.`,
    );
  }
  const meta = "schema" in rule ? { schema: rule.schema, ...rule.meta } : (rule.meta ?? {});
  return { ...rule, meta, create: create.bind(rule) as unknown } as PlainRule;
}

/** Starts `rule` with its own default options, and with its reports going to `report`. */
export function startRule(
  rule: PlainRule,
  context: Context,
  options: unknown[],
  report: (descriptor: Descriptor, context: Context) => void,
): Record<string, Listener | undefined> {
  // ESLint's context is frozen and inherits most of its members, so it cannot be copied.
  const inner = Object.create(context, {
    options: { enumerable: true, value: withDefaults(rule.meta.defaultOptions, options) },
    report: { enumerable: true, value: (...args: unknown[]) => report(toDescriptor(args), inner) },
  }) as Context;
  return rule.create(inner);
}

/** Old rules call `report(node, [loc], message, data, fix)`, and ESLint still lets them. */
function toDescriptor(args: unknown[]): Descriptor {
  if (args.length === 1) return args[0] as Descriptor;
  const [node, ...rest] = args;
  const [loc, message, data, fix] = typeof rest[0] === "string" ? [undefined, ...rest] : rest;
  return { node, loc, message, data, fix } as Descriptor;
}
