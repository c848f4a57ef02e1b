// Carries out a command's writes, in the process that the user started.
import { relative } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { messageOf } from "../failure";
import { statOf } from "../project/directories";
import { type Write, writeSafely } from "./safe-write";

export const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"] as const;
/** No more than Node has threads for, so that no rename waits after its file was checked. */
const AT_ONCE = 3;

export function describeFailure({ path }: Write, error: unknown): string {
  // The system's message may name a temporary file, which is gone.
  const reason = messageOf(error).replace(/, \w+( '.*')?(?=$|\. Its)/, "");
  return `${relative(".", path)} was not written: ${reason}.`;
}

/** A signal ends the process only once `action` has returned, which is told to begin nothing new. */
export async function withSignalsPutOff<T>(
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
  const attempt = (write: Write): Promise<unknown> =>
    writeSafely(write).catch((error) => failures.set(write, describeFailure(write, error)));
  // A write to a pipe may wait for ever, and CTRL-C must be able to end that.
  const pipes = writes.filter(({ basis, path }) => basis === undefined && statOf(path)?.isFIFO());
  const files = writes.filter((write) => !pipes.includes(write)).values();

  await withSignalsPutOff((isEnding) =>
    Promise.all(
      Array.from({ length: AT_ONCE }, async () => {
        for (const write of files) {
          if (isEnding()) return;
          await Promise.all([attempt(write), nextTurn()]);
        }
      }),
    ),
  );
  for (const pipe of pipes) await attempt(pipe);
  return writes.flatMap((write) => failures.get(write) ?? []);
}
