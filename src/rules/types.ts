// `eslint` here may be keg's own copy, whose types differ from those of the user's ESLint and of
// typescript-eslint. So types are read off the rule that the user passes, and keg's copy only
// fills in for a rule that is typed loosely or not at all.
import type { Rule, SourceCode } from "eslint";
import type { Position } from "estree";

/** A rule, typed by any version of ESLint or typescript-eslint. */
export interface AnyRule {
  meta?: object | undefined;
  create: (context: never) => object;
}

type ContextOf<R> = 0 extends 1 & R
  ? Rule.RuleContext
  : R extends { create(context: infer Context): object }
    ? Context extends { sourceCode: object; report: unknown }
      ? Context
      : Rule.RuleContext
    : Rule.RuleContext;

type SourceCodeOf<R> = ContextOf<R> extends { sourceCode: infer Source } ? Source : SourceCode;

type WithParent<Node> = Node extends unknown
  ? "parent" extends keyof Node
    ? Node
    : Node & { parent: WithParent<Rule.Node> }
  : never;

type NodeOf<R> =
  SourceCodeOf<R> extends { getNodeByRangeIndex(index: number): infer Node }
    ? WithParent<NonNullable<Node>>
    : Rule.Node;

type DescriptorOf<R> =
  ContextOf<R> extends { report(descriptor: infer Descriptor): void } ? Descriptor : never;

type Reported<R, Key extends string> =
  DescriptorOf<R> extends { [K in Key]?: infer Value } ? Value : never;

/** What a rule reported. */
export interface Problem<R = Rule.RuleModule> {
  /** Absent if the rule gave only a location. Some rules report a token or a comment. */
  node: NodeOf<R> | undefined;
  /** The text that the user would see, with its placeholders filled. */
  message: string;
  messageId: string | undefined;
  data: Record<string, unknown>;
  loc: { start: Position; end: Position | null };
  fix: Reported<R, "fix"> | undefined;
  suggest: Reported<R, "suggest"> | undefined;
}

/** What `mapReports` takes back: a problem, changed or made anew. */
export type ProblemInput<R = Rule.RuleModule> = Partial<Omit<Problem<R>, "node" | "loc">> & {
  node?: { type: string } | null | undefined;
  loc?: Problem["loc"] | Position | null | undefined;
};

/** The file that a problem is in, and how the rule was configured for it. */
export interface Metadata<R = Rule.RuleModule> {
  sourceCode: SourceCodeOf<R>;
  settings: Record<string, unknown>;
  options: ContextOf<R> extends { options: infer Options } ? Options : unknown[];
  filename: string;
}
