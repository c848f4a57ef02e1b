// What an answer depends on: some inputs, and other input sets. Answers share their parts, so the
// store grows with the project and not with its square, and a request checks each part once.
import { digest } from "../digest";
import { type Input, type InputKind, observe, surelyHolds } from "../freshness/inputs";
import { viewOf } from "../freshness/variables";
import type { Environment } from "../protocol/public";

const FAN_OUT = 32;

/** A dependency on the caller or on the worker, and not on the disk. */
export type Condition =
  | { kind: "variables"; names: string[]; value: string }
  /** A plugin may print a warning only once, so a silent answer holds only after that was printed. */
  | { kind: "printed"; value: string };

export interface InputSet {
  /** Made from the content, so equal input sets of different workers are stored once. */
  id: string;
  inputs: (Input | Condition)[];
  parts: InputSet[];
}

export function inputSetOf(inputs: InputSet["inputs"], parts: InputSet[] = []): InputSet {
  const content = JSON.stringify(inputs.map((input) => ({ ...input, stamp: undefined })));
  return { id: digest(content + parts.map(({ id }) => id).join()).slice(0, 16), inputs, parts };
}

/** A tree, in which a change to one part makes few new branches. */
export function treeOf(parts: InputSet[]): InputSet {
  if (parts.length <= FAN_OUT) return inputSetOf([], parts);
  return treeOf(portions(parts).map((portion) => inputSetOf([], portion)));
}

export function portions<T>(items: T[]): T[][] {
  return Array.from({ length: Math.ceil(items.length / FAN_OUT) }, (_, index) =>
    items.slice(index * FAN_OUT, (index + 1) * FAN_OUT),
  );
}

/** The store holds no variable's value, which may be a secret. */
export function variablesCondition(names: Set<string>, env: Environment): Condition {
  return { kind: "variables", names: [...names].sort(), value: digest(viewOf(env, names)) };
}

/** The inputs of a tool's read of its own files. Hooks must be bypassed. */
export function observeRead(kind: InputKind, path: string): Input[] {
  // A listing leaves out editors' scratch files, which a pattern may match.
  const kinds = kind === "listing" ? [kind, "details" as const] : [kind];
  return kinds.map((each) => observe({ kind: each, path }));
}

/** Whether an input or a variable is as it was. Hooks must be bypassed. */
export function isUnchanged(input: Input | Condition, env: Environment): boolean {
  if (input.kind === "printed") return true;
  if (input.kind === "variables")
    return variablesCondition(new Set(input.names), env).value === input.value;
  if (surelyHolds(input)) return true;
  const { value, stamp } = observe(input);
  if (value === input.value) input.stamp = stamp;
  return value === input.value;
}
