// The tree that a file's rules see, as ESLint itself parsed it.
import type { SourceCode } from "eslint";
import { getKeys } from "eslint-visitor-keys";
import type * as ESTree from "estree";
import type { AstNode } from "../../../protocol/private";
import { parseSelector } from "../../../text/selector";

type Node = { type: string } & Record<string, unknown>;

/** Links, positions and tokens: properties that are neither children nor worth showing. */
const NOT_CONTENT = /^(type|parent|range|loc|start|end|position|tokens|comments|errors)$/;

function isNode(value: unknown): value is Node {
  return typeof (value as Node | null)?.type === "string";
}

function fallbackKeys(node: object): string[] {
  return getKeys(node).filter((key) => !NOT_CONTENT.test(key));
}

/** Vue's parser hangs the template on the program, where only Vue's own rules look for it. */
function visitorKeysOf({ visitorKeys = {} }: SourceCode): SourceCode["visitorKeys"] {
  return { ...visitorKeys, Program: ["body", "templateBody"] };
}

/** Other languages keep positions in forms of their own. */
function rangeOf(source: SourceCode, node: Node): [number, number] {
  return (node.range ?? source.getRange(node as unknown as ESTree.Node)) as [number, number];
}

function attributesOf(node: Node, childKeys: readonly string[]): AstNode["attributes"] {
  const isScalar = ([key, value]: [string, unknown]): boolean =>
    !NOT_CONTENT.test(key) &&
    !childKeys.includes(key) &&
    (value === null || ["string", "number", "boolean"].includes(typeof value));
  return Object.fromEntries(Object.entries(node).filter(isScalar)) as AstNode["attributes"];
}

export function treeOf(source: SourceCode): AstNode {
  const visitorKeys = visitorKeysOf(source);

  function convert(node: Node, key: string): AstNode {
    const keys = visitorKeys[node.type] ?? fallbackKeys(node).filter((key) => isParent(node[key]));
    const children = keys.flatMap((key) => {
      const value = node[key];
      if (!Array.isArray(value)) return isNode(value) ? convert(value, key) : [];
      return value.flatMap((each, index) =>
        isNode(each) ? convert(each, `${key}[${index}]`) : [],
      );
    });
    children.sort((a, b) => a.range[0] - b.range[0]);
    const attributes = attributesOf(node, keys);
    return { type: node.type, key, range: rangeOf(source, node), attributes, children };
  }

  const isParent = (value: unknown): boolean => Array.isArray(value) || isNode(value);
  return convert(source.ast as unknown as Node, "");
}

/** The ranges of the nodes that a rule with this selector would be called for, in order. */
export async function search(source: SourceCode, selector: string): Promise<[number, number][]> {
  const { default: esquery } = await import("esquery");
  const options = { visitorKeys: visitorKeysOf(source), fallback: fallbackKeys };
  const matches = esquery.match(source.ast, await parseSelector(selector), options);
  return [...new Set(matches)]
    .map((node) => rangeOf(source, node as unknown as Node))
    .sort((a, b) => a[0] - b[0]);
}
