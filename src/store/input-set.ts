// What an answer rests on: some facts, and other bases. Answers share their parts, so the store
// grows with the project and not with its square, and each part is checked once for a request.
import { digest } from "../digest";
import { type Fact, observe, surelyHolds } from "../freshness/inputs";
import { forgetResolutions } from "../freshness/resolutions";
import { viewOf } from "../freshness/variables";
import type { Environment } from "../protocol/public";

const FAN_OUT = 32;

/** What is asked of the caller or the worker, where a fact is asked of the disk. */
export type Condition =
  | { kind: "variables"; names: string[]; value: string }
  /** A plugin that says a thing once is silent after that, so silence counts only once it is said. */
  | { kind: "printed"; value: string };

export interface Basis {
  /** Made from the content, so equal bases of different workers are stored once. */
  id: string;
  facts: (Fact | Condition)[];
  parts: Basis[];
}

export function basisOf(facts: Basis["facts"], parts: Basis[] = []): Basis {
  const content = JSON.stringify(facts.map((fact) => ({ ...fact, stamp: undefined })));
  return { id: digest(content + parts.map(({ id }) => id).join()).slice(0, 16), facts, parts };
}

/** A tree, in which a change to one part makes few new branches. */
export function treeOf(parts: Basis[]): Basis {
  if (parts.length <= FAN_OUT) return basisOf([], parts);
  return treeOf(portions(parts).map((portion) => basisOf([], portion)));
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

/** Which bases hold, as of one request. Hooks must be bypassed. */
export class Verdicts {
  readonly #byId = new Map<string, boolean>();

  /** `hasPrinted` is asked anew each time, since it changes within a request. */
  constructor(
    private readonly env: Environment,
    private readonly hasPrinted: (value: string) => boolean,
  ) {
    forgetResolutions();
  }

  holds(basis: Basis): boolean {
    const { id, facts, parts } = basis;
    if (facts.some((fact) => fact.kind === "printed" && !this.hasPrinted(fact.value))) return false;
    let verdict = this.#byId.get(id);
    verdict ??=
      facts.every((fact) => this.#isTrue(fact)) && parts.every((part) => this.holds(part));
    this.#byId.set(id, verdict);
    return verdict;
  }

  #isTrue(fact: Fact | Condition): boolean {
    if (fact.kind === "printed") return true;
    if (fact.kind === "variables")
      return variablesCondition(new Set(fact.names), this.env).value === fact.value;
    if (surelyHolds(fact)) return true;
    const { value, stamp } = observe(fact);
    if (value === fact.value) fact.stamp = stamp;
    return value === fact.value;
  }
}
