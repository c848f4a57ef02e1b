// Carries out a command's writes, in the process that the user started.
import { relative } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../failure";
import { statOf } from "../project/directories";
import { type Write, writeSafelySync } from "./safe-write";

export const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;

export function describeFailure({ path }: Pick<Write, "path">, error: unknown): string {
  // The system's message may name a temporary file, which is gone.
  const reason = messageOf(error).replace(/, \w+( '.*')?(?=$|\. Its)/, "");
  return `${relative(".", path)} was not written: ${reason.replace(/\.$/, "")}.`;
}

/** A signal ends the process only once `action` has returned, which is told to begin nothing new. */
export async function withSignalsDeferred<T>(
  action: (isEnding: () => boolean) => T | Promise<T>,
): Promise<T> {
  let received: NodeJS.Signals | undefined;
  const note = (signal: NodeJS.Signals): void => void (received ??= signal);
  for (const signal of ENDING_SIGNALS) process.on(signal, note);
  try {
    return await action(() => received !== undefined);
  } finally {
    // Signals are polled for between these two.
    await nextTurn();
    await nextTurn();
    for (const signal of ENDING_SIGNALS) process.off(signal, note);
    if (received) process.kill(process.pid, received);
  }
}

/** Writes all that can be written, and says what could not. */
export async function commit(writes: Write[]): Promise<string[]> {
  const failures = new Map<Write, string>();
  function attempt(write: Write): void {
    try {
      writeSafelySync(write);
    } catch (error) {
      failures.set(write, describeFailure(write, error));
    }
  }
  // A write to a pipe may wait for ever, and CTRL-C must be able to end that.
  const isToPipe = ({ expectedHash, path }: Write): boolean =>
    expectedHash === undefined && statOf(path)?.isFIFO() === true;

  await withSignalsDeferred(async (isEnding) => {
    for (const write of writes.filter((each) => !isToPipe(each))) {
      if (isEnding()) return;
      attempt(write);
      await nextTurn();
    }
  });
  writes.filter(isToPipe).forEach(attempt);
  return writes.flatMap((write) => failures.get(write) ?? []);
}
