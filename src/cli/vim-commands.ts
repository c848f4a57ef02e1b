// Private commands, which the Vim plugin runs as jobs.
import { ask, caller } from "../client/daemon";
import { toErrorBody } from "../failure";
import type { Reply, Request } from "../protocol";
import { encode } from "../wire";
import { EXIT, readStdin } from "./io";

/** Starts the daemon, and tells Vim where it is and which Node this really is. */
export async function hello(): Promise<number> {
  const { socket } = await ask("status", {});
  process.stdout.write(encode({ socket, node: process.execPath }));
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
