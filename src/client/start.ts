import { spawn } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { tryLock } from "../../setup/lock";
import { NoDaemon, headline, messageOf } from "../failure";
import { NODE_FLAGS, programPath } from "../programs";
import type { Runtime } from "../runtime";
import { Connection } from "./connection";

const LONGEST_START = 30_000;

/** Settles when the daemon listens. */
function spawnDaemon(): Promise<void> {
  // These are for the project's code, so they go to the workers, with each request.
  const env = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
  const daemon = spawn(process.execPath, [...NODE_FLAGS, programPath("daemon")], {
    cwd: "/",
    env,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  let stderr = "";
  daemon.stderr.on("data", (chunk: Buffer) => (stderr += chunk.toString()));
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => daemon.kill("SIGKILL"), LONGEST_START).unref();
    daemon.on("error", reject);
    daemon.on("close", (code, signal) => {
      const reason = headline(stderr) || `it ended with ${signal ?? code}`;
      reject(new NoDaemon(`The daemon could not start: ${reason}`, stderr));
    });
    daemon.stdout.once("data", () => {
      clearTimeout(timer);
      daemon.stdout.destroy();
      daemon.stderr.destroy();
      daemon.unref();
      resolve();
    });
  });
}

/** Of many clients that find no daemon, one starts it and the others wait. */
async function startOrWait(runtime: Runtime): Promise<Connection> {
  for (const deadline = Date.now() + 2 * LONGEST_START; Date.now() < deadline; await sleep(20)) {
    const release = tryLock(runtime.lock, LONGEST_START);
    try {
      let connection = await Connection.open(runtime.socket);
      if (!connection && release) {
        await spawnDaemon();
        connection = await Connection.open(runtime.socket);
      }
      if (connection) return connection;
    } finally {
      release?.();
    }
  }
  throw new NoDaemon(`The daemon does not answer at ${runtime.socket}. See \`keg log\`.`);
}

export function startDaemon(runtime: Runtime): Promise<Connection> {
  return startOrWait(runtime).catch((error: unknown) => {
    if (error instanceof NoDaemon) throw error;
    throw new NoDaemon(`The daemon could not start: ${messageOf(error)}`);
  });
}
