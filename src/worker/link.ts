// The worker's line to the daemon. Stdout and stderr are left to the project's code.
import { Socket } from "node:net";
import type { WorkerMessage } from "../protocol/worker";
import { encode } from "../wire";
import { reportDetachedChildren } from "./detached";

export const link: Socket = new Socket({ fd: 3 });

/** A short message leaves at once, even if the worker then never returns to its event loop. */
export function send(message: WorkerMessage): void {
  link.write(encode(message));
}

// While a tool's command runs, `process.exit` ends only the command.
const exit = process.exit.bind(process);

/** Once the link closes, the worker ends when nothing is left to wait for, as a command would. */
export function endWithLink(abandonWork: () => void): void {
  reportDetachedChildren();
  link.on("error", () => link.destroy());
  link.on("close", () => {
    abandonWork();
    // The daemon may be gone, and a plugin that prints must still get to its write.
    process.stderr.on("error", () => {});
    // Time is up, and a server or an interval is still running. The `exit` handlers get their turn.
    process.on("SIGTERM", () => exit());
  });
}
