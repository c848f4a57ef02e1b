// Carries out a command's writes, in the process that the user started.
import { statSync } from "node:fs";
import { relative } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../failure";
import { type Write, writeSafely } from "./safe-write";

export const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

/** Gives the line that says why a file was not written, if it was not. */
export function attempt(write: Write): string | undefined {
  try {
    writeSafely(write);
    return undefined;
  } catch (error) {
    // The system's message may name a temporary file, which is gone.
    const reason = messageOf(error).replace(/, \w+( '.*')?(?=$|\. Its)/, "");
    return `${relative(".", write.path)} was not written: ${reason}.`;
  }
}

/**
 * A signal that has a listener is put off until the event loop turns, which it does only between
 * files. It then ends the process as it would have at once.
 */
export async function withSignalsPutOff<T>(action: () => T | Promise<T>): Promise<T> {
  const release = (): void => ENDING_SIGNALS.forEach((signal) => process.off(signal, end));
  const end = (signal: NodeJS.Signals): void => (release(), void process.kill(process.pid, signal));
  for (const signal of ENDING_SIGNALS) process.on(signal, end);
  try {
    return await action();
  } finally {
    // Signals are polled for between these two.
    await nextTurn();
    await nextTurn();
    release();
  }
}

/** A write to one of these may wait for ever, and CTRL-C must be able to end that. */
function isPipe({ path }: Write): boolean {
  try {
    return statSync(path).isFIFO();
  } catch {
    return false;
  }
}

/** Writes all that can be written, and says what could not. */
export async function commit(writes: Write[]): Promise<string[]> {
  const failures: (string | undefined)[] = [];
  const pipes: Write[] = [];
  await withSignalsPutOff(async () => {
    for (const write of writes) {
      if (write.basis === undefined && isPipe(write)) pipes.push(write);
      else failures.push(attempt(write));
      await nextTurn();
    }
  });
  return [...failures, ...pipes.map(attempt)].filter((failure) => failure !== undefined);
}
