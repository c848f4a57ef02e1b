// What keg-lint and keg-format share: having a tool's own command run, warm or cold.
import { dirname } from "node:path";
import { isatty } from "node:tty";
import { ask, caller } from "../client/daemon";
import { findInstall } from "../project/install";
import type { Install, Run, RunResult } from "../protocol";

export type Invocation = Omit<Run, "terminal">;

/** A worker has descriptors of its own, so `<(…)` and `/dev/stdout` would mean something else. */
const CALLERS_DESCRIPTOR = /(^|=)\/(dev\/(fd\/|std|tty)|proc\/self\/)/;

export function namesDescriptor(args: string[]): boolean {
  return args.some((arg) => CALLERS_DESCRIPTOR.test(arg));
}

/** The copy nearest to the piped text's file, else to the working directory. */
export function findLocal(name: string, file: string | undefined): Install | undefined {
  return (file ? findInstall(name, dirname(file)) : undefined) ?? findInstall(name, process.cwd());
}

export function runWarm(invocation: Invocation): Promise<RunResult> {
  const { columns } = process.stdout;
  const terminal = { stdin: isatty(0), stdout: isatty(1), stderr: isatty(2), columns };
  return ask("run", { ...caller(), cwd: process.cwd(), ...invocation, terminal });
}

/** Nothing is printed before all has arrived, so a failure never leaves half a text. */
export function print({ output, code }: RunResult): number {
  for (const { stream, text } of output) process[stream].write(text);
  return code;
}

/** For what needs the caller's own terminal or process. */
export async function runCold(invocation: Invocation): Promise<number> {
  return (await import("./cold")).runCold(invocation);
}
