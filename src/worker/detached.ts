// A detached child leaves its worker's process group. The daemon is told, to end that group too.
import childProcess, { type ChildProcess } from "node:child_process";
import { writeSync } from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import { wrap } from "../hooks/wrap";

/** A pipe of its own, so that any thread can write a line to it at once. */
const GROUPS_DESCRIPTOR = 4;

function report(args: unknown[], { pid }: Pick<ChildProcess, "pid">): void {
  if (!pid || !args.some((arg) => (arg as { detached?: boolean } | null)?.detached)) return;
  try {
    writeSync(GROUPS_DESCRIPTOR, `${pid}\n`);
  } catch {
    // The daemon is dead, so only this process knows of the group.
    process.on("exit", () => {
      try {
        process.kill(-pid, "SIGKILL");
      } catch {
        // It has ended by itself.
      }
    });
  }
}

/** Each thread of a worker must call this. */
export function reportDetachedChildren(): void {
  // Every asynchronous form ends here.
  wrap(childProcess.ChildProcess.prototype, "spawn", (call, args, child) => {
    const result = call(...args);
    report(args, child as ChildProcess);
    return result;
  });
  wrap(childProcess, "spawnSync", (call, args) => {
    const result = call(...args) as Pick<ChildProcess, "pid">;
    report(args, result);
    return result;
  });
  syncBuiltinESMExports();
}
