// What keg-lint and keg-format share: having a tool's own command run, warm or cold.
import { dirname } from "node:path";
import { isatty } from "node:tty";
import { askOrRunCold } from "../client/daemon";
import { EXIT, warn } from "../io";
import { findInstall } from "../project/install";
import type { Install, Progress, RunResult } from "../protocol/private";
import type { CommandLine } from "../protocol/requests";
import { ProgressLine } from "./progress-line";

export type Invocation = Omit<CommandLine, "terminal" | "umask">;

/** A worker has descriptors of its own, so `<(…)` and `/dev/stdout` would mean something else. */
const CALLERS_DESCRIPTOR = /(^|=)\/(dev\/(fd\/|std|tty)|proc\/self\/)/;

export function namesDescriptor(args: string[]): boolean {
  return args.some((arg) => CALLERS_DESCRIPTOR.test(arg));
}

/** The copy nearest to the piped text's file, else to the working directory. */
export function findLocal(name: string, file: string | undefined): Install | undefined {
  return (file ? findInstall(name, dirname(file)) : undefined) ?? findInstall(name, process.cwd());
}

/** `notify` is told if the job has to be done without the daemon. */
export function runWarm(
  invocation: Invocation,
  notify: (notice: string) => void,
): Promise<RunResult> {
  const { columns } = process.stdout;
  const terminal = { stdin: isatty(0), stdout: isatty(1), stderr: isatty(2), columns };
  const [cwd, umask] = [process.cwd(), process.umask()];
  const line = terminal.stderr && process.env.TERM !== "dumb" ? new ProgressLine() : undefined;
  // The tool's own command would have come through the same shim.
  const request = {
    env: process.env as Record<string, string>,
    cwd,
    ...invocation,
    terminal,
    umask,
  };
  const onProgress = (progress: Progress): void => line?.show(progress);
  return askOrRunCold("run", request, notify, { onProgress }).finally(() => line?.clear());
}

/** Nothing is written or printed before all has arrived, so a failure never leaves half a text. */
export async function finish({ output, code, writes = [] }: RunResult): Promise<number> {
  const failures = writes.length > 0 ? await (await import("../write/commit")).commit(writes) : [];
  for (const { stream, text } of output) process[stream].write(text);
  failures.forEach(warn);
  return failures.length > 0 ? EXIT.failure : code;
}

/** For what needs the caller's own terminal or process. */
export async function runCold(invocation: Invocation): Promise<number> {
  return (await import("./cold")).runCold(invocation);
}
