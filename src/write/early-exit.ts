// A plugin can end the process with 0 halfway, which must not look like a clean run.
import { join } from "node:path";
import { callingFile } from "../hooks/call-stack";
import { bypassingHooks } from "../hooks/file-system";
import { exists } from "../project/directories";

/** After these, Prettier 1 and xo's parser of arguments end the process themselves. */
const QUESTION = /^(-[a-z]*[hv][a-z]*|--(help|version|support-info)(=.*)?)$/;

/** Prettier's experimental command ends every run so. A warm worker never runs it. */
function isExperimental(toolDirectory: string, flags: string[]): boolean {
  const isChosen = flags.includes("--experimental-cli") || !!process.env.PRETTIER_EXPERIMENTAL_CLI;
  const script = join(toolDirectory, "internal/experimental-cli.mjs");
  return isChosen && bypassingHooks(() => exists(script));
}

/** For a call of `process.exit(0)`. The stack only supplies a name for the message. */
export function whyCutShort(toolDirectory: string): string | undefined {
  const args = process.argv.slice(2);
  const flags = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (flags.some((flag) => QUESTION.test(flag)) || isExperimental(toolDirectory, flags))
    return undefined;
  return `${callingFile() ?? "A plugin"} called process.exit(0) before the work was done.`;
}
