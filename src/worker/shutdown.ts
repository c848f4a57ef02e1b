// A worker ends as a command would: when nothing is left to wait for. The daemon keeps the time
// (daemon/process-groups.ts).
import { reportDetachedChildren } from "./detached";
import { link } from "./link";

// While a tool's command runs, `process.exit` ends only the command.
const exit = process.exit.bind(process);

/** `abandonWork` is called when no answer is wanted any more. */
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
