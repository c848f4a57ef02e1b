// Plugins and module loaders do some of their reading in other threads.
import { syncBuiltinESMExports } from "node:module";
import threads, { type WorkerOptions } from "node:worker_threads";
import type { Fact } from "../../freshness/facts";
import { NODE_FLAGS, programPath } from "../../programs";
import { excuseCopy } from "./environment";

export const CHANNEL = "keg-recorder";

export type ThreadReport = { fact: Fact } | { env: string };

/** A thread inherits the flag that preloads the recorder, unless it is given flags of its own. */
export function preloadInThreads(): void {
  const flags = [...NODE_FLAGS, "--require", programPath("thread")];
  threads.Worker = class Worker extends threads.Worker {
    constructor(file: string | URL, options?: WorkerOptions) {
      const execArgv = options?.execArgv && [...flags, ...options.execArgv];
      super(file, { ...options, execArgv });
      if (typeof options?.env === "object") excuseCopy(options.env);
    }
  };
  syncBuiltinESMExports();
}
