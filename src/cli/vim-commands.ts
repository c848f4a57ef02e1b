// Private commands, which the Vim plugin runs as jobs.
import { readFileSync } from "node:fs";
import { ask, caller } from "../client/daemon";
import { toErrorBody } from "../failure";
import type { Reply, Request } from "../protocol";
import { openRuntime } from "../runtime";
import { encode } from "../wire";
import { EXIT, readStdin } from "./io";

function wantsEslint(request: Request): request is Extract<Request, { lines: string[] }> {
  return "lines" in request && (!("tools" in request) || request.tools.includes("eslint"));
}

/**
 * Starts the daemon, and tells Vim where it is and which Node this really is. With `--warm` it
 * sets ESLint to work on the request on stdin, which Vim will make once it has connected.
 */
export async function hello(args: string[]): Promise<number> {
  const request = args.includes("--warm") && (JSON.parse(readFileSync(0, "utf8")) as Request);
  if (request && wantsEslint(request)) {
    await ask("vim-warm", { ...caller(), ...request, tools: ["eslint"] });
  } else {
    await ask("status", {});
  }
  process.stdout.write(encode({ socket: openRuntime().socket, node: process.execPath }));
  return EXIT.done;
}

/** Carries one request and its replies, for a Vim that cannot use the socket itself. */
export async function relay(): Promise<number> {
  const print = (reply: Reply): void => void process.stdout.write(encode(reply));
  try {
    const request = JSON.parse(await readStdin()) as Request;
    const { id, command } = request;
    const result = await ask(
      command,
      { ...caller(), ...request },
      { onProgress: (progress) => print({ id, progress }) },
    );
    print({ id, result });
    return EXIT.done;
  } catch (error) {
    print({ id: null, error: toErrorBody(error) });
    return EXIT.failure;
  }
}
