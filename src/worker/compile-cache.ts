// Node 22 and later can keep compiled code between runs. The tools' own commands use that too.
import Module from "node:module";

/** Out of the way of the requests that follow a worker's first. */
const DELAY = 1500;

const cache = Module as { enableCompileCache?: () => void; flushCompileCache?: () => void };

/** Gives a function to call after each reply. Node saves only at exit, and workers are killed. */
export function useCompileCache(): () => void {
  cache.enableCompileCache?.();
  let timer: NodeJS.Timeout | undefined;
  // A command's run ends when nothing is left to wait for, so no timer of keg's may count.
  return () => void (timer ??= setTimeout(() => cache.flushCompileCache?.(), DELAY).unref());
}
