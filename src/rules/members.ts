import { getStringIfConstant } from "@eslint-community/eslint-utils";
import type { Node } from "estree";

export type MethodKind = "method" | "get" | "set" | "constructor";

/** The fields read here, which ESTree's and typescript-eslint's nodes have in common. */
interface Member {
  type: string;
  parent?: Member | null;
  expression?: Member;
  key?: Node;
  property?: Node;
  value?: unknown;
  computed?: boolean;
  method?: boolean;
  kind?: string;
}

const METHOD_TYPES = ["MethodDefinition", "TSAbstractMethodDefinition", "TSMethodSignature"];

/**
 * The name of a member access, a property, or an element of a class or interface; null if it takes
 * running the code to know, or if `node` is none of these. A private name keeps its `#`.
 */
export function getStaticName(node: { type: string }): string | null {
  const member: Member = node;
  if (member.type === "ChainExpression" && member.expression) {
    return getStaticName(member.expression);
  }
  // eslint-utils' getPropertyName knows neither private names nor TypeScript's nodes.
  const key = member.type === "MemberExpression" ? member.property : member.key;
  if (!key) return null;
  if (key.type === "PrivateIdentifier") return `#${key.name}`;
  if (key.type === "Identifier" && !member.computed) return key.name;
  return getStringIfConstant(key);
}

/**
 * The kind of a method in concise syntax, given the member or its function. The text of such a
 * function starts at its parameters and is no expression. Null for anything else, which includes a
 * property or a class field that holds a function.
 */
export function getMethodKind(node: { type: string }): MethodKind | null {
  const given: Member = node;
  const member = given.parent?.value === given ? given.parent : given;
  if (METHOD_TYPES.includes(member.type)) return (member.kind ?? "method") as MethodKind;
  if (member.type !== "Property") return null;
  if (member.kind === "get" || member.kind === "set") return member.kind;
  return member.method ? "method" : null;
}
