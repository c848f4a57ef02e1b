// These are `keg start`, `stop`, `restart`, `status`, `log`, `cache` and `doctor`.
import { existsSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { Connection } from "../client/connection";
import { ask, caller } from "../client/daemon";
import { stopAll } from "../client/stop";
import { Failure, codeOf, messageOf } from "../failure";
import { EXIT } from "../io";
import type { Status } from "../protocol/private";
import { openRuntime } from "../runtime";
import { clear, isStoreOff, sizeOf, storeDirectory } from "../store/directory";

export async function start(): Promise<number> {
  await ask("status", {});
  return EXIT.done;
}

export async function stop(): Promise<number> {
  await stopAll();
  await (await import("../housekeeping")).prune(openRuntime());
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
  const directory = storeDirectory(process.env);
  const cache = {
    directory,
    bytes: directory ? sizeOf(directory) : 0,
    enabled: !isStoreOff(process.env),
  };
  if (values.json) {
    const { socket, log } = openRuntime();
    console.log(
      JSON.stringify({
        running: !!running,
        socket,
        log,
        workers: [],
        servers: [],
        ...running,
        cache,
      }),
    );
    return EXIT.done;
  }
  if (running) {
    console.log(`Running (${running.pid}) on ${running.socket}`);
    for (const { pid, tool, memory, directory } of running.workers) {
      console.log(`  ${tool} (${pid}), ${memory} MiB, in ${directory}`);
    }
    for (const { pid, tool, directory } of running.servers) {
      console.log(`  ${tool} (${pid}), a server that waits, in ${directory}`);
    }
  } else {
    console.log("Not running");
  }
  const size =
    cache.bytes < 2 ** 20
      ? `${Math.ceil(cache.bytes / 1024)} KiB`
      : `${(cache.bytes / 2 ** 20).toFixed(1)} MiB`;
  if (directory) console.log(`Cache${cache.enabled ? "" : " (off)"}: ${size} in ${directory}`);
  return EXIT.done;
}

/** Workers look at the store's files for each request, so they need not be told. */
export function cache(args: string[]): number {
  if (args.join(" ") !== "clear") throw new Failure("request", "Usage: keg cache clear");
  const directory = storeDirectory(process.env);
  try {
    if (directory) clear(directory);
  } catch (error) {
    const cause = codeOf(error) ?? messageOf(error);
    throw new Failure("request", `Cannot clear ${directory} (${cause}). Make it writable.`);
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

export async function doctor(args: string[]): Promise<number> {
  const [path = "."] = parseArgs({ args, allowPositionals: true }).positionals;
  // A directory is judged by a new file in it.
  const isDirectory = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const file = resolve(isDirectory ? join(path, "untitled.js") : path);
  const { sections, lines } = await ask("doctor", { ...caller(), file });
  console.log(lines.join("\n"));
  const findings = sections.flatMap((section) => section.findings);
  return findings.some(({ level }) => level === "error") ? EXIT.problems : EXIT.done;
}
