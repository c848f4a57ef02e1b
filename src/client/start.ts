import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { tryLock } from "../../setup/lock";
import { NoDaemon, headline, messageOf } from "../failure";
import { NODE_FLAGS, programPath } from "../programs";
import { askNode, findProgram } from "../project/node";
import { LONGEST_START, type Runtime } from "../runtime";
import { Connection } from "./connection";
import { environmentBeforeShim } from "./environment";

/** An upgrade can remove the Node of a client that lives long. */
async function nodeForDaemon(): Promise<string> {
  if (existsSync(process.execPath)) return process.execPath;
  const [cwd, env] = [process.cwd(), environmentBeforeShim()];
  const program = findProgram(env.KEG_NODE || "node", cwd, env);
  if (!program) throw new Error(`${process.execPath} is gone, and no node is on the PATH.`);
  return (await askNode(program, cwd, env, LONGEST_START)).path;
}

/** Settles when the daemon listens. */
function spawnDaemon(node: string): Promise<void> {
  // These are for the project's code, so they go to the workers, with each request.
  const forTools = { NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined, KEG_NODE: undefined };
  const env = { ...process.env, ...forTools };
  const daemon = spawn(node, [...NODE_FLAGS, programPath("daemon")], {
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
        await spawnDaemon(await nodeForDaemon());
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
