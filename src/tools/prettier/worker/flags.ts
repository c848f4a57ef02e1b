// Asks Prettier's own command what the editor's flags mean.
import { stripVTControlCharacters } from "node:util";
import { Worker } from "node:worker_threads";
import { Failure } from "../../../failure";
import { packageDirectory } from "../../../hooks/modules";
import { scriptOf } from "../../../project/script";
import type { EditorSpec } from "../../../protocol/worker";
import { type PrettierFlags, loggedFlags, loggedOptions, withDebugLog } from "../log";

/** What a thread has yet to print may be lost when it exits, but a message is not. */
const THREAD = `
  const { parentPort, workerData } = require("node:worker_threads");
  process.stderr.write = (text) => parentPort.postMessage(String(text));
  delete process.env.PRETTIER_EXPERIMENTAL_CLI;
  require(workerData);`;

/** Runs the command on an empty input, in a thread where it may exit, until `read` finds an answer. */
function ask<T>(
  spec: EditorSpec,
  args: string[],
  read: (log: string) => T | undefined,
): Promise<T> {
  const thread = new Worker(THREAD, {
    eval: true,
    workerData: scriptOf(packageDirectory("prettier", spec.install), "prettier").path,
    argv: args.filter((arg) => arg !== "--experimental-cli"),
    stdin: true,
    stdout: true,
  });
  thread.stdin?.end();
  thread.stdout.resume();
  let log = "";
  return new Promise((resolve, reject) => {
    thread.on("message", (text: string) => {
      log += stripVTControlCharacters(text);
      const answer = read(log);
      if (answer) resolve(answer);
    });
    thread.on("error", reject).on("exit", () => {
      const errors = log.match(/(?<=^\[error\] ).*/gm);
      reject(new Error(errors?.join("\n") ?? `It formats nothing with ${spec.flags.join(" ")}`));
    });
  });
}

/** Parses the flags itself if there are none, or if they only choose a config, as keg's own do. */
export function onlyConfig({ flags }: EditorSpec): PrettierFlags | undefined {
  const [first, path] = flags;
  if (flags.length === 0) return { _: [] };
  if (flags.length === 1 && first === "--no-config") return { _: [], config: false };
  const isConfig = flags.length === 2 && first === "--config" && path?.startsWith("/");
  return isConfig ? { _: [], config: path } : undefined;
}

export async function readFlags(spec: EditorSpec): Promise<PrettierFlags> {
  const flags =
    onlyConfig(spec) ?? (await ask(spec, withDebugLog(spec.flags, "--version"), loggedFlags));
  if (flags._.length === 0) return flags;
  throw new Failure("tool", `Prettier takes "${flags._[0]}" in its flags for a file to format.`);
}

/** Only for flags that `readFlags` has let through, since with a path the command could write. */
export function askForOptions(spec: EditorSpec, file: string): Promise<Record<string, unknown>> {
  // The command names no options for a file that it ignores, and has no cache for piped text.
  const flags = ["--ignore-path=/dev/null", "--with-node-modules", "--no-cache"];
  return ask(spec, withDebugLog(spec.flags, ...flags, `--stdin-filepath=${file}`), loggedOptions);
}
