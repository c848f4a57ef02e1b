import { callingFile } from "../hooks/call-stack";

/** xo's parser of arguments ends the process after `--help` and `--version`. */
const ARGUMENT_PARSER = /\/node_modules\/meow\//;

/** For a call of `process.exit(0)`: unless the tool itself made it, its work is not done. */
export function whyCutShort(toolDirectory: string): string | undefined {
  const file = callingFile() ?? "A plugin";
  if (file.startsWith(`${toolDirectory}/`) || ARGUMENT_PARSER.test(file)) return undefined;
  return `${file} called process.exit(0) before the work was done.`;
}
