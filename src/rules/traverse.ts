import path from "node:path";
import type * as eslint from "eslint";
import { requireForCaller } from "./caller.js";
import { type Filter, toPredicate } from "./filter.js";
import { toPlainRule } from "./rule.js";
import { toFlatConfig, type TraverseConfig } from "./traverse-config.js";
import type { AnyRule } from "./types.js";

export type { TraverseConfig };

/** The node that a plain type names; any node for other selectors. */
type Selected<Node, Selector> = [Extract<Node, { type: Selector }>] extends [never]
  ? Node
  : Extract<Node, { type: Selector }>;

type Callback<Node, Context> = (node: Node, context: Context) => void;

interface Search<Node, Context> {
  <Selector extends string>(
    type: Selector,
    callback: Callback<Selected<Node, Selector>, Context>,
  ): void;
  <Selector extends string>(
    type: Selector,
    filter: Filter<Selected<Node, Selector>>,
    callback: Callback<Selected<Node, Selector>, Context>,
  ): void;
}

type Visitors<Node extends { type: string }> = {
  [Type in `${Node["type"]}`]?: (node: Selected<Node, Type>) => void;
} & Record<string, ((...args: never[]) => void) | undefined>;

export interface Traverser<
  Node extends { type: string } = eslint.Rule.Node,
  Context = eslint.Rule.RuleContext,
> {
  /** Calls back for each node of a type, or that matches a selector, and passes the filter. */
  get: Search<Node, Context>;
  /** Like `get`, for the first such node alone. */
  first: Search<Node, Context>;
  /** Runs the visitors, then calls back with the Program node. */
  visitAll(callback: Callback<Selected<Node, "Program">, Context>): void;
  visitAll(visitors: Visitors<Node>, callback?: Callback<Selected<Node, "Program">, Context>): void;
  /** Runs a rule, or just its `create` function, and returns what it reported. */
  runRuleCode(rule: ((context: Context) => Visitors<Node>) | AnyRule): eslint.Linter.LintMessage[];
}

type Pass = (rule: AnyRule | ((context: unknown) => object)) => eslint.Linter.LintMessage[];
type AnyCallback = Callback<unknown, unknown>;

const RULE_ID = "keg-traverse/rule";

/**
 * Walks `code` with the caller's own ESLint, so that nodes have parents and scopes.
 * Each method throws if the code does not parse.
 */
export function traverse<
  Node extends { type: string } = eslint.Rule.Node,
  Context = eslint.Rule.RuleContext,
>(code: string, config: TraverseConfig = {}): Traverser<Node, Context> {
  if (typeof code !== "string") throw new TypeError("traverse: the code must be a string.");
  const run = createRun(code, config, requireForCaller(traverse));
  return {
    get: (type: string, ...rest: unknown[]) => search(run, type, rest, Infinity),
    first: (type: string, ...rest: unknown[]) => search(run, type, rest, 1),
    visitAll: (...args: unknown[]) => visitAll(run, args),
    runRuleCode: run as Traverser<Node, Context>["runRuleCode"],
  };
}

function createRun(code: string, config: TraverseConfig, load: (name: string) => unknown): Pass {
  const { filename, ...rest } = config;
  const flat = toFlatConfig(rest, load);
  const { Linter } = load("eslint") as typeof eslint;
  const linter = new Linter({ configType: "flat", cwd: directoryAbove(filename) });
  return (given) => {
    const rule = toPlainRule(given as AnyRule);
    let started = false;
    const probe: typeof rule = {
      // A bare function has no `meta` in which to ask for these.
      meta: typeof given === "function" ? { fixable: "code", hasSuggestions: true } : rule.meta,
      create(context) {
        started = true;
        return rule.create(context);
      },
    };
    const own = {
      // Unlike "**", a function makes ESLint take a file of any extension.
      files: [() => true],
      plugins: { "keg-traverse": { rules: { rule: probe } } },
      rules: { [RULE_ID]: "error" },
    } as unknown as eslint.Linter.Config;
    const messages = linter.verify(code, [flat, own], { filename });
    // Otherwise a test whose code has a typo would visit nothing, and pass.
    if (!started) throw notRunError(messages);
    return messages.filter((message) => message.ruleId === RULE_ID);
  };
}

/** ESLint skips a file that lies outside its working directory. */
function directoryAbove(filename = ""): string {
  const isOutside = path.relative(".", filename).startsWith(`..${path.sep}`);
  return isOutside ? path.parse(path.resolve(filename)).root : process.cwd();
}

function notRunError([first]: eslint.Linter.LintMessage[]): Error {
  if (first?.fatal) return new SyntaxError(`${first.line}:${first.column}: ${first.message}`);
  return new Error(`traverse: ESLint skipped the code. ${first?.message ?? ""}`.trim());
}

function search(run: Pass, type: string, rest: unknown[], limit: number): void {
  const callback = rest.at(-1);
  if (typeof type !== "string" || typeof callback !== "function") {
    throw new TypeError("traverse: pass a node type or selector, an optional filter, a callback.");
  }
  const passes = toPredicate(rest.at(-2) as Filter<unknown> | undefined);
  let found = 0;
  run((context) => ({
    [type](node: unknown) {
      if (found === limit || !passes(node)) return;
      found++;
      (callback as AnyCallback)(node, context);
    },
  }));
}

function visitAll(run: Pass, args: unknown[]): void {
  const [visitors = {}, callback] = (typeof args[0] === "function" ? [{}, ...args] : args) as [
    Record<string, (node: unknown) => void>?,
    AnyCallback?,
  ];
  run((context) => ({
    ...visitors,
    "Program:exit"(node: unknown) {
      visitors["Program:exit"]?.(node);
      callback?.(node, context);
    },
  }));
}
