// Requests that look into the lint of one file.
import { Failure } from "../failure";
import type { Served } from "../project/target";
import type { Profile } from "../protocol/private";
import type { Results } from "../protocol/requests";
import { Positions } from "../text/positions";
import { treeRows } from "../text/tree-rows";
import { TOOLS } from "../tools";
import { type Context, type Document, findTarget } from "../tools/context";
import type { Inspector, Tool } from "../tools/tool";

export function inspectingTool(): { tool: Tool; inspector: Inspector } {
  const [tool] = TOOLS.filter((each) => each.linter?.inspector) as [Tool];
  return { tool, inspector: tool.linter?.inspector as Inspector };
}

function targetOf(context: Context, file: string): Served {
  const target = findTarget(inspectingTool().tool, context, file);
  if ("skipped" in target) throw new Failure("request", target.skipped);
  return target;
}

export function profile(context: Context, { file, text }: Document): Promise<Profile> {
  return inspectingTool().inspector.profile(context, targetOf(context, file), text);
}

export async function ast(
  context: Context,
  { file, text, withTree }: Document & { withTree?: boolean },
): Promise<Results["ast"]> {
  const tree = await inspectingTool().inspector.ast(context, targetOf(context, file), text);
  return { rows: treeRows(tree, new Positions(file, text)), tree: withTree ? tree : undefined };
}
