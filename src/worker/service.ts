import { relative } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { Failure, headline, messageOf } from "../failure";
import { realPath } from "../project/directories";
import {
  type Call,
  type CallArgs,
  type CallResult,
  type WorkerSpec,
  ifForEditors,
} from "../protocol/worker";
import { placeOf } from "./error-place";

/** The calls that one kind of worker answers. */
export type Service = { [C in Call]?: (args: CallArgs<C>) => Promise<CallResult<C>> };

/**
 * Services throw a Failure when the worker can carry on. Anything else they throw retires it,
 * because Node and the tools remember a failed load even after its cause is mended.
 */
export function setupFailure(spec: WorkerSpec, error: unknown): Failure {
  const { title, cwd } = spec;
  const config = ifForEditors(spec)?.config;
  const place = placeOf(error);
  const culprit =
    place && place.file !== (config && realPath(config))
      ? `${relative(cwd, place.file)}:${place.line}`
      : config && relative(cwd, config);
  const subject = culprit ? `${title} failed with ${culprit}` : `${title} failed`;
  const plain = stripVTControlCharacters(messageOf(error));
  const message = headline(plain).replaceAll(`${cwd}/`, "");
  return new Failure("tool", `${subject}: ${message}`, detailOf(error));
}

export function detailOf(error: unknown): string {
  const message = messageOf(error);
  const stack = error instanceof Error ? (error.stack ?? "") : "";
  return stack.includes(message) ? stack : `${message}\n${stack}`.trim();
}
