// Line edits for Vim. A large text is diffed in a thread, so that other requests need not wait.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { NODE_FLAGS, programPath } from "../../programs";
import type { LineEdit } from "../../protocol/vim";
import { lineEdits } from "../../text/line-edits";

/** This many characters take about as long as starting a thread does. */
const LARGE = 500_000;

/** Vim takes some microseconds for each edit, however small. */
const MAX_EDITS = 5000;

async function diff(before: string[], after: string[]): Promise<LineEdit[]> {
  const size = [...before, ...after].reduce((sum, line) => sum + line.length + 1, 0);
  if (size < LARGE) return lineEdits(before, after);
  const thread = new Worker(programPath("edits-thread"), {
    execArgv: NODE_FLAGS,
    workerData: JSON.stringify([before, after]),
  });
  const [edits] = (await once(thread, "message")) as [string];
  return JSON.parse(edits) as LineEdit[];
}

/** Joins each run of `count` edits, and the lines between them, into one. */
function joined(edits: LineEdit[], before: string[], count: number): LineEdit[] {
  return Array.from({ length: Math.ceil(edits.length / count) }, (_, index) => {
    const run = edits.slice(index * count, (index + 1) * count);
    const lines = run.flatMap(({ end, lines }, n) =>
      lines.concat(before.slice(end, run[n + 1]?.start ?? end)),
    );
    return { start: run[0]?.start ?? 0, end: run.at(-1)?.end ?? 0, lines };
  });
}

export async function editsBetween(before: string[], after: string[]): Promise<LineEdit[]> {
  const edits = before === after ? [] : await diff(before, after);
  const count = Math.ceil(edits.length / MAX_EDITS);
  return count > 1 ? joined(edits, before, count) : edits;
}
