// `keg start`, `stop`, `restart`, `status` and `log`.
import { existsSync, readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { Connection } from "../client/connection";
import { ask } from "../client/daemon";
import { stopAll } from "../client/stop";
import type { Status } from "../protocol";
import { openRuntime } from "../runtime";
import { EXIT } from "../io";

export async function start(): Promise<number> {
  await ask("status", {});
  return EXIT.done;
}

export async function stop(): Promise<number> {
  await stopAll();
  return EXIT.done;
}

export async function restart(): Promise<number> {
  await stop();
  return start();
}

/** Never starts a daemon. */
export async function currentStatus(): Promise<Status | undefined> {
  const connection = await Connection.open(openRuntime().socket);
  return connection?.request("status", {}).finally(() => connection.close());
}

export async function status(args: string[]): Promise<number> {
  const { values } = parseArgs({ args, options: { json: { type: "boolean" } } });
  const running = await currentStatus();
  if (values.json) {
    const { socket, log } = openRuntime();
    console.log(JSON.stringify({ running: !!running, socket, log, workers: [], ...running }));
  } else if (running) {
    console.log(`Running (${running.pid}) on ${running.socket}`);
    for (const { pid, tool, memory, directory } of running.workers) {
      console.log(`  ${tool} (${pid}), ${memory} MiB, in ${directory}`);
    }
  } else {
    console.log("Not running");
  }
  return EXIT.done;
}

export function log(): number {
  const { log } = openRuntime();
  for (const path of [`${log}.old`, log]) {
    if (existsSync(path)) process.stdout.write(readFileSync(path));
  }
  return EXIT.done;
}
