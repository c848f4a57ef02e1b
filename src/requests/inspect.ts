// Requests that look into the lint of one file.
import { Failure } from "../failure";
import type { Served } from "../project/target";
import type { Profile } from "../protocol/private";
import type { RequestOf, Results } from "../protocol/requests";
import { Positions } from "../text/positions";
import { treeRows } from "../text/tree-rows";
import { TOOLS } from "../tools";
import { type Context, type Document, findTarget } from "../tools/context";
import type { Inspector, Tool } from "../tools/tool";

/** The commands for rule authors go to the first tool that can serve them. */
const tool = TOOLS.find((each) => each.linter?.inspector) as Tool;
export const inspector = tool.linter?.inspector as Inspector;

function targetOf(context: Context, file: string): Served {
  const target = findTarget(tool, context, file);
  if ("skipped" in target) throw new Failure("request", target.skipped);
  return target;
}

export function profile(context: Context, { file, text }: Document): Promise<Profile> {
  return inspector.profile(context, targetOf(context, file), text);
}

export async function ast(context: Context, request: RequestOf<"ast">): Promise<Results["ast"]> {
  const { file, text, withTree } = request;
  const tree = await inspector.ast(context, targetOf(context, file), text);
  return { rows: treeRows(tree, new Positions(file, text)), tree: withTree ? tree : undefined };
}
