// Private commands, which the Vim plugin runs as jobs.
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { ask, askOrRunCold, caller } from "../client/daemon";
import { Failure, kindOf, toErrorBody } from "../failure";
import { EXIT, readStdin } from "../io";
import { logMiss, openLog } from "../log";
import type { PackedWrite, Progress } from "../protocol/private";
import type { Reply, Request } from "../protocol/requests";
import { openRuntime } from "../runtime";
import { NOT_UTF8, encodeWithSize } from "../wire";

/**
 * Starts the daemon, and tells Vim where it is. With `--warm` it sets the linters to work on the
 * request on stdin, which Vim will make once it has connected.
 */
export async function hello(args: string[]): Promise<number> {
  const request = args.includes("--warm") && (JSON.parse(readFileSync(0, "utf8")) as Request);
  if (request && "lines" in request) {
    const tools = "tools" in request ? request.tools : undefined;
    const params = { ...caller(), ...request, tools, lintersOnly: true, reports: false };
    await ask("vim-warm", params).catch((error) => {
      // One buffer's bad request must not fail the others, which wait for this.
      if (kindOf(error) !== "request") throw error;
    });
  } else {
    await ask("status", {});
  }
  process.stdout.write(encodeWithSize({ socket: openRuntime().socket }));
  return EXIT.done;
}

/** Carries one request and its replies, for a Vim that cannot use the socket itself. */
export async function relay(): Promise<number> {
  const print = (reply: Reply): void => void process.stdout.write(encodeWithSize(reply));
  try {
    const input = readFileSync(0);
    if (!isUtf8(input)) throw new Failure("request", NOT_UTF8);
    const request = JSON.parse(input.toString()) as Request;
    const { id, command } = request;
    const onProgress = (progress: Progress): void => print({ id, progress });
    const result = await ask(command, { ...caller(), ...request }, { onProgress });
    print({ id, result });
    return EXIT.done;
  } catch (error) {
    print({ id: null, error: toErrorBody(error) });
    return EXIT.failure;
  }
}

/** Makes the writes of :KegFix, and says which of them failed. */
export async function writeFixes(): Promise<number> {
  const { writes } = JSON.parse(readFileSync(0, "utf8")) as { writes: PackedWrite[] };
  const { commit } = await import("../write/commit");
  const failures = await commit(
    writes.map(({ path, expectedHash, base64 }) => ({
      path,
      expectedHash,
      text: Buffer.from(base64, "base64").toString(),
    })),
  );
  const failed = writes.flatMap(({ path }, index) =>
    failures.some((each) => each.startsWith(`${relative(".", path)} `)) ? index : [],
  );
  process.stdout.write(encodeWithSize({ failures, failed }));
  return EXIT.done;
}

/** Logs a line for each unfixed save that Vim had no time to report before it quit. */
export function logMisses(): number {
  openLog(openRuntime().log);
  readFileSync(0, "utf8").split("\n").filter(Boolean).forEach(logMiss);
  return EXIT.done;
}

/** Prints ESLint's JSON for ALE's plain job, but chooses the config as for an editor. */
export async function lintAsJson(file: string): Promise<number> {
  const request = { ...caller(), file, text: await readStdin() };
  const { problems } = await askOrRunCold("lint", request);
  console.log(JSON.stringify([{ filePath: file, messages: problems }]));
  return EXIT.done;
}
