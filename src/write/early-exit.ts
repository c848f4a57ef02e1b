// A plugin can end the process with 0 halfway, which must not look like a clean run.
import { callingFile } from "../hooks/call-stack";
import { bypassingHooks } from "../hooks/file-system";
import { readManifest } from "../project/directories";

const QUESTION = /^(-[a-z]*[hv][a-z]*|--(help|version|support-info)(=.*)?)$/;
const ARGUMENT_PARSER = /\/node_modules\/meow\//;

/** The runs that a tool ends by itself with `process.exit(0)`. ESLint has none. */
function endsByExit(tool: unknown, flags: string[]): boolean {
  const has = (pattern: RegExp): boolean => flags.some((flag) => pattern.test(flag));
  if (tool === "eslint") return false;
  if (has(QUESTION)) return true;
  if (tool === "xo") return has(/^(-|--stdin(=.*)?)$/);
  return has(/^--experimental-cli$/) || Boolean(process.env.PRETTIER_EXPERIMENTAL_CLI);
}

/**
 * For a call of `process.exit(0)`. The stack can speak against a call, but never for it. `flags`
 * must be those of the run's start, since Prettier takes one out of `process.argv`.
 */
export function whyCutShort(toolDirectory: string, flags: string[]): string | undefined {
  const file = callingFile() ?? "A plugin";
  const tool = bypassingHooks(() => readManifest(toolDirectory))?.name;
  const seemsOwn = file.startsWith(`${toolDirectory}/`) || ARGUMENT_PARSER.test(file);
  if (seemsOwn && endsByExit(tool, flags)) return undefined;
  return `${seemsOwn ? "A plugin" : file} called process.exit(0) before the work was done.`;
}
