// The worker's line to the daemon. Stdout and stderr are left to the project's code.
import { Socket } from "node:net";
import type { WorkerMessage } from "../protocol/worker";
import { encode } from "../wire";

export const link: Socket = new Socket({ fd: 3 });

/** A short message leaves at once, even if the worker then never returns to its event loop. */
export function send(message: WorkerMessage): void {
  link.write(encode(message));
}
