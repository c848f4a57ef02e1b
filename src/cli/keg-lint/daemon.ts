// eslint_d's commands and variables for the life of its daemon.
import { ask } from "../../client/daemon";
import { Failure, NoDaemon } from "../../failure";
import type { Install } from "../../protocol/private";
import { EXIT } from "../../io";

export const DAEMON_COMMANDS = ["start", "stop", "restart", "status"];

function toNumber(name: string, value: string): number {
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value);
  throw new Failure("request", `${name} must be a number, not "${value}".`);
}

/** As in eslint_d, the variables count only for the call that starts the daemon. */
export async function applyLifetime(): Promise<void> {
  const { ESLINT_D_PPID: parent = "", ESLINT_D_IDLE: idle = "" } = process.env;
  const pid = parent === "auto" ? process.ppid : toNumber("ESLINT_D_PPID", parent || "0");
  if (idle || pid) process.env.KEG_IDLE ??= String(toNumber("ESLINT_D_IDLE", idle || "0"));
  if (pid === 0) return;
  const { currentStatus } = await import("../daemon-commands");
  try {
    if (!(await currentStatus())) await ask("stop-with", { pid });
  } catch (error) {
    // The job itself is then done cold, and says so.
    if (!(error instanceof NoDaemon)) throw error;
  }
}

function describe(name: string, install: Install | undefined): string {
  if (!install) return `local ${name} not found`;
  const version = install.version ? ` v${install.version}` : "";
  return `${install.owner ? "local" : "bundled"} ${name}${version}`;
}

export async function control(command: string, name: string, install?: Install): Promise<number> {
  const { currentStatus, start, stop } = await import("../daemon-commands");
  // A daemon that does not answer is running, and can be stopped.
  const running = await currentStatus().catch((error: unknown) => {
    if (command === "stop" || command === "restart") return { pid: 0 };
    throw error;
  });
  if (command === "status") {
    const state = running ? `Running (${running.pid})` : "Not running";
    console.log(`keg-lint: ${state} - ${describe(name, install)}`);
    return EXIT.done;
  }
  if (command === "start" && running) console.log("keg-lint: Already running");
  if (command === "stop" && !running) console.log("keg-lint: Already stopped");
  if (command !== "start") await stop();
  if (command === "stop") return EXIT.done;
  await applyLifetime();
  return start();
}
