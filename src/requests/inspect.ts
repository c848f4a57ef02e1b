// Requests that look into the lint of one file.
import { Failure } from "../failure";
import type { Profile } from "../protocol/private";
import type { Results } from "../protocol/requests";
import type { CallResult } from "../protocol/worker";
import { Positions } from "../text/positions";
import { treeRows } from "../text/tree-rows";
import type { Context, Document } from "../tools/context";
import { findTarget } from "./document";

function inspect<C extends "ast" | "profile">(
  context: Context,
  call: C,
  { file, text }: Document,
): Promise<CallResult<C>> {
  const target = findTarget("eslint", context, file);
  if ("skipped" in target) throw new Failure("request", target.skipped);
  return context.pool.call<"ast" | "profile">(
    target.spec,
    call,
    { file: target.file, text },
    context,
  ) as Promise<CallResult<C>>;
}

export function profile(context: Context, document: Document): Promise<Profile> {
  return inspect(context, "profile", document);
}

export async function ast(
  context: Context,
  document: Document & { withTree?: boolean },
): Promise<Results["ast"]> {
  const tree = await inspect(context, "ast", document);
  const rows = treeRows(tree, new Positions(document.file, document.text));
  return { rows, tree: document.withTree ? tree : undefined };
}
