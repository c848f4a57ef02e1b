// keg-lint and keg-format both run a tool's own command, in the daemon (warm) or without (cold).
import { dirname } from "node:path";
import { isatty } from "node:tty";
import { type Notify, askOrRunCold } from "../client/daemon";
import { EXIT, warn } from "../io";
import { findInstall } from "../project/install";
import type { Install, Progress, RunResult } from "../protocol/private";
import type { CommandLine } from "../protocol/requests";

export type Invocation = Omit<CommandLine, "terminal" | "umask">;

/** A worker has descriptors of its own, so `<(…)` and `/dev/stdout` would mean something else. */
const CALLERS_DESCRIPTOR = /(^|=)\/(dev\/(fd\/|std|tty)|proc\/self\/)/;

/** A run shows its progress only after this many milliseconds and files. */
const PROGRESS_DELAY = 500;
const PROGRESS_FILES = 5;
const CLEAR_LINE = "\r\x1b[K";

export function namesDescriptor(args: string[]): boolean {
  return args.some((arg) => CALLERS_DESCRIPTOR.test(arg));
}

/** Finds the copy nearest to the piped text's file, or else to the working directory. */
export function findLocal(name: string, file: string | undefined): Install | undefined {
  return (file ? findInstall(name, dirname(file)) : undefined) ?? findInstall(name, process.cwd());
}

/** Shows a long run's progress on a terminal. `notify` is told if the run has to be cold. */
export async function runWarm(invocation: Invocation, notify?: Notify): Promise<RunResult> {
  const { columns } = process.stdout;
  const terminal = { stdin: isatty(0), stdout: isatty(1), stderr: isatty(2), columns };
  // The tool's own command would have come through the same shim, so its variables stay.
  const env = process.env as Record<string, string>;
  const request = { env, cwd: process.cwd(), ...invocation, terminal, umask: process.umask() };

  const start = Date.now();
  let isShown = false;
  function onProgress({ done, total }: Progress): void {
    const isLong = Date.now() - start >= PROGRESS_DELAY && done >= PROGRESS_FILES;
    if (!isLong || !terminal.stderr || env.TERM === "dumb") return;
    isShown = true;
    process.stderr.write(`${CLEAR_LINE}${done}${total > 0 ? ` of ${total}` : ""} files`);
  }
  try {
    return await askOrRunCold("run", request, notify, { onProgress });
  } finally {
    if (isShown) process.stderr.write(CLEAR_LINE);
  }
}

/** Nothing is written or printed before all has arrived, so a failure never leaves half a text. */
export async function finish({ output, code, writes = [] }: RunResult): Promise<number> {
  const failures = writes.length > 0 ? await (await import("../write/commit")).commit(writes) : [];
  for (const { stream, text } of output) process[stream].write(text);
  failures.forEach(warn);
  return failures.length > 0 ? EXIT.failure : code;
}

/** Use this for a run that needs the caller's own terminal or process. */
export async function runCold(invocation: Invocation): Promise<number> {
  return (await import("./cold")).runCold(invocation);
}
