// The file in which loading a setup went wrong. It may be far from the config that imports it.
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { PROGRAM_DIRECTORY } from "../programs";

export interface Place {
  file: string;
  line: number;
}

/** Node puts this before a syntax error's stack, and jiti puts it after the message. */
const HEADING = /^ ?((?:file:\/\/)?\/.*?):(\d+)(?::\d+)?$/m;
const FRAME = /^ +at (?:async )?(?:[^/]*? \()?((?:file:\/\/)?\/.*):(\d+):\d+\)?$/gm;

function toPlace([, name = "", line]: RegExpMatchArray): Place {
  return { file: name.startsWith("file:") ? fileURLToPath(name) : name, line: Number(line) };
}

/**
 * Node knows where an ES module failed to parse, but tells only when the error goes uncaught or
 * leaves a script. So it is thrown out of one, which adds the place to its stack.
 */
function revealPlace(error: Error): void {
  const { stack } = error;
  try {
    runInNewContext("throw error", { error });
  } catch {
    if (error.stack?.startsWith("evalmachine")) error.stack = stack;
  }
}

function isUsers({ file }: Place): boolean {
  return !file.includes("/node_modules/") && !file.startsWith(`${PROGRAM_DIRECTORY}/`);
}

export function placeOf(error: unknown): Place | undefined {
  if (!(error instanceof Error)) return undefined;
  if (error.name === "SyntaxError" && !HEADING.test(error.stack ?? "")) revealPlace(error);
  const { stack = "", cause } = error;
  const heading = HEADING.exec(stack);
  if (heading) return toPlace(heading);
  // The message names the JSON file, and the stack only what has loaded it.
  if ("path" in error) return undefined;
  return placeOf(cause) ?? [...stack.matchAll(FRAME)].map(toPlace).find(isUsers);
}
