// Turns what a tool throws into a message that names the file at fault.
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { runInNewContext } from "node:vm";
import { Failure, headline, messageOf } from "../failure";
import { PROGRAM_DIRECTORY } from "../programs";
import { realPath } from "../project/directories";
import { whyNotFound } from "../project/listed";
import { type WorkerSpec, ifForEditors } from "../protocol/worker";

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

/**
 * Services throw a Failure when the worker can carry on. Anything else they throw retires it,
 * because Node and the tools remember a failed load even after its cause is mended.
 */
export function setupFailure(spec: WorkerSpec, error: unknown): Failure {
  const { title, cwd } = spec;
  const config = ifForEditors(spec)?.config;
  const place = placeOf(error);
  const where =
    place && place.file !== (config && realPath(config))
      ? `${relative(cwd, place.file)}:${place.line}`
      : config && relative(cwd, config);
  const subject = where ? `${title} failed with ${where}` : `${title} failed`;
  const plain = stripVTControlCharacters(messageOf(error));
  const message = headline(plain).replaceAll(`${cwd}/`, "");
  const text = whyNotFound(plain, cwd) ?? `${subject}: ${message}`;
  return new Failure("tool", text, detailOf(error));
}

export function detailOf(error: unknown): string {
  const message = messageOf(error);
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  return stack.includes(message) ? stack : `${message}\n${stack}`.trim();
}
