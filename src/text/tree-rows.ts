// A syntax tree as lines to read, each with its place in the source and a selector.
import type { AstNode, AstRow } from "../protocol/private";
import type { Positions } from "./positions";
import { forVim } from "./vim-buffer";

const LONGEST_VALUE = 40;
/** What tells one node of a type from another, in the node itself and in these children. */
const IDENTIFYING_ATTRIBUTES = ["name", "value", "operator", "kind"];
const IDENTIFYING_CHILDREN = ["callee", "id", "key", "object", "property", "source", "name", "tag"];

function label({ type, key, attributes }: AstNode): string {
  const shown = Object.entries(attributes)
    .filter(
      ([name, value]) => name === "value" || (name !== "raw" && value !== null && value !== false),
    )
    .map(([name, value]) => {
      const json = JSON.stringify(value);
      return ` ${name}=${json.length > LONGEST_VALUE ? `${json.slice(0, LONGEST_VALUE)}…` : json}`;
    });
  return forVim(`${key && `${key}: `}${type}${shown.join("")}`);
}

function conditions({ attributes, children }: AstNode, path: string, depth: number): string[] {
  const own = IDENTIFYING_ATTRIBUTES.flatMap((name) => {
    const value = attributes[name];
    // A selector has no way to write some characters.
    const isPlain = typeof value === "string" && /^[ -~]{0,40}$/.test(value);
    return isPlain || Number.isSafeInteger(value)
      ? `[${path}${name}=${JSON.stringify(value)}]`
      : [];
  });
  // Without this, a selector for `a.b` would also find `a[b]`.
  if (typeof attributes.computed === "boolean")
    own.push(`[${path}computed=${attributes.computed}]`);
  const nested = depth > 0 ? children.filter(({ key }) => IDENTIFYING_CHILDREN.includes(key)) : [];
  return [
    ...nested.flatMap((child) => conditions(child, `${path}${child.key}.`, depth - 1)),
    ...own,
  ];
}

export function treeRows(tree: AstNode, positions: Positions): AstRow[] {
  const rows: AstRow[] = [];
  function visit(node: AstNode, depth: number): void {
    const selector = node.type + conditions(node, "", 2).join("");
    rows.push({ ...positions.vimRange(node.range), text: label(node), depth, selector });
    for (const child of node.children) visit(child, depth + 1);
  }
  visit(tree, 0);
  return rows;
}
