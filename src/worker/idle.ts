// After a long rest a worker gives back the memory that it has no use for.
// The global `setInterval` is watched for what a setup leaves behind.
import { setInterval } from "node:timers";
import { openInspector } from "./inspector";

/** Collecting takes up to half a second, so it waits until the user is likely to be away. */
const REST = 20_000;
const WORTHWHILE_GROWTH = 32 * 1024 * 1024;

let timer: NodeJS.Timeout | undefined;
let sizeAfter = 0;

/** Unlike `gc()`, this also shrinks the heap. */
function collect(): void {
  if (process.memoryUsage.rss() < sizeAfter + WORTHWHILE_GROWTH) return;
  const session = openInspector();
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

export function noteRest(): void {
  timer = setTimeout(collect, REST).unref();
}
