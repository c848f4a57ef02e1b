// A long run gets helpers: workers that each run the same command on a part of its files, only to
// fill the store. The run itself takes their answers as it would any others, so its result is the
// same whatever becomes of them.
import { availableParallelism } from "node:os";
import type { EditorSpec } from "../protocol/worker";
import { MIB, settings } from "../scheduler/settings";
import type { Context } from "../tools/context";

/** Each helper saves the whole cache file, so more would mostly overwrite each other's answers. */
const MAX_WORKERS = 4;
/** A worker grows as it goes on. */
const GROWTH = 2;

/** `memory` is what the run's own worker takes so far. */
function countHelpers({ pool }: Context, memory: number): number {
  const workers = pool.status();
  const used = workers.reduce((sum, worker) => sum + worker.memory * MIB, memory);
  const free = Math.min(process.availableMemory(), settings.maxMemory - used);
  // A worker keeps more than one core busy, with its compiler and its garbage collector.
  const cores = Number(process.env.KEG_PRIVATE_CORES ?? availableParallelism());
  const wanted = Math.min(cores / 2, MAX_WORKERS) - 1;
  return Math.floor(
    Math.min(wanted, free / (GROWTH * memory), settings.maxWorkers - workers.length),
  );
}

/** Runs `work` in the worker of `spec`, and `help` in others once that worker asks for helpers. */
export async function withHelpers<T>(
  spec: EditorSpec,
  context: Context,
  work: (context: Context) => Promise<T>,
  help: (spec: EditorSpec, context: Context, part: [number, number]) => Promise<unknown>,
): Promise<T> {
  const ending = new AbortController();
  let hasAsked = false;
  function start(count: number): void {
    const caller = {
      ...context,
      signal: ending.signal,
      onProgress: undefined,
      onInputs: undefined,
    };
    for (let index = 1; index <= count; index++) {
      const part: [number, number] = [index / (count + 1), (index + 1) / (count + 1)];
      context.pool
        .inSession((session) =>
          help({ ...spec, purpose: "once", session }, { ...caller, session }, part),
        )
        .catch(() => {});
    }
  }
  const onProgress: Context["onProgress"] = ({ helperMemory, ...progress }) => {
    if (helperMemory && !hasAsked) start(countHelpers(context, helperMemory));
    hasAsked ||= helperMemory !== undefined;
    context.onProgress?.(progress);
  };
  return work({ ...context, onProgress }).finally(() => ending.abort());
}
