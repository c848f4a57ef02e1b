// Input, output and exit codes, as all of keg's commands treat them.
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { Failure, codeOf, messageOf, toErrorBody } from "./failure";
import { MAX_INPUT_BYTES, TOO_LARGE } from "./wire";

export const EXIT = { done: 0, problems: 1, failure: 2 } as const;

/** Throws rather than replace a byte, or pass on more than the limit. `file` is what it stands for. */
export function decode(bytes: Buffer, file?: string): string {
  if (bytes.length > MAX_INPUT_BYTES) throw new Failure("request", TOO_LARGE);
  if (isUtf8(bytes)) return bytes.toString();
  throw new Failure("request", `${file ? `${file}: ` : ""}The input is not valid UTF-8.`);
}

export async function readStdinBytes(limit = MAX_INPUT_BYTES): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limit) throw new Failure("request", TOO_LARGE);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export async function readStdin(file?: string): Promise<string> {
  return decode(await readStdinBytes(), file);
}

export function readTextFile(path: string): string {
  try {
    if (statSync(path).size > MAX_INPUT_BYTES) throw new Failure("request", TOO_LARGE);
    return decode(readFileSync(path));
  } catch (error) {
    throw new Failure("request", `Cannot read ${path}: ${messageOf(error)}`);
  }
}

let commandName = "keg";

export function warn(message: string): void {
  console.error(`${commandName}: ${message}`);
}

/** Runs a command. The process ends by itself, so that a slow reader gets all of the output. */
export function runMain(name: string, main: (args: string[]) => Promise<number>): void {
  commandName = name;
  process.stdout.on("error", (error: Error) => {
    if (codeOf(error) !== "EPIPE") warn(error.message);
    process.exit(EXIT.failure);
  });
  main(process.argv.slice(2)).then(
    (code) => (process.exitCode = code),
    (error: unknown) => {
      const { message, detail } = toErrorBody(error);
      const isUsage = codeOf(error)?.startsWith("ERR_PARSE_ARGS");
      warn(`${message}${detail && !isUsage ? `\n\n${detail}` : ""}`);
      process.exitCode = EXIT.failure;
    },
  );
}
