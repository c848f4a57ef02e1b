// What a worker does between requests: it saves compiled code, and gives back unused memory.
// A command's run ends when nothing is left to wait for, so no timer here may keep the process alive.
import Module from "node:module";
// The global `setInterval` is watched for what a setup leaves behind.
import { setInterval } from "node:timers";

/** Node 22 and later can keep compiled code between runs. The tools' own commands use that too. */
export const compileCache = Module as { enableCompileCache?(): void; flushCompileCache?(): void };

/** Node saves compiled code only at exit, and workers are killed. This delay spares the first requests. */
const FLUSH_DELAY = 1500;
/** Collecting takes up to half a second, so it waits until the user is likely to be away. */
const COLLECT_DELAY = 20_000;
const WORTHWHILE_GROWTH = 32 * 1024 * 1024;

let timer: NodeJS.Timeout | undefined;
let flushTimer: NodeJS.Timeout | undefined;
let sizeAfter = 0;

/** Unlike `gc()`, this also shrinks the heap. */
function collect(): void {
  if (process.memoryUsage.rss() < sizeAfter + WORTHWHILE_GROWTH) return;
  // This opens no port, and the module is loaded only now that it is needed.
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  session.connect();
  // The inspector's task needs something to keep the event loop turning.
  const turning = setInterval(() => {}, 10);
  session.post("HeapProfiler.collectGarbage", () => {
    clearInterval(turning);
    setTimeout(() => {
      session.disconnect();
      sizeAfter = process.memoryUsage.rss();
    }, 1000).unref();
  });
}

export function noteWork(): void {
  clearTimeout(timer);
}

export function noteIdle(): void {
  flushTimer ??= setTimeout(() => compileCache.flushCompileCache?.(), FLUSH_DELAY).unref();
  timer = setTimeout(collect, COLLECT_DELAY).unref();
}
