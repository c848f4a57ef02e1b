// A flag that no tool has looked at may be a mistyped `--diff`, and must not lead to a write.
import { Failure } from "../failure";
import type { Context } from "../tools/context";
import type { Tool } from "../tools/tool";

/** Call this for a tool that has found nothing to work on. */
export function refuseFlagsFor({ name, listFlags }: Tool, { options }: Context): void {
  const [flag] = listFlags ? ((options[listFlags] as string[] | undefined) ?? []) : [];
  if (flag) throw new Failure("request", `Unknown flag ${flag}. ${name} has no files there.`);
}
