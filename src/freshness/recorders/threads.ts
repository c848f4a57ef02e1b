// Plugins and module loaders do some of their reading in other threads.
import threads, { type WorkerOptions } from "node:worker_threads";
import { reportTo } from "../../hooks/threads";
import { NODE_FLAGS, programPath } from "../../programs";
import { type Input, observe } from "../inputs";
import { ignoreCopy, withPlainEnv } from "./environment";
import { type RecorderNews, type Sink, nameOfReader } from "./reading";

export const CHANNEL = "keg-recorder";

export type ThreadReport = { input: Input; reader: string } | RecorderNews;

/** A thread inherits the flag that preloads the recorders, unless it is given flags of its own. */
export function preloadInThreads(sink: Sink): void {
  const flags = [...NODE_FLAGS, "--require", programPath("preload")];
  threads.Worker = class Worker extends threads.Worker {
    constructor(file: string | URL, options?: WorkerOptions) {
      const execArgv = options?.execArgv && [...flags, ...options.execArgv];
      super(file, { ...options, execArgv, workerData: withPlainEnv(options?.workerData) });
      sink.tell({ event: "leftover", name: "a thread" });
      if (typeof options?.env === "object") ignoreCopy(options.env);
    }
  };
}

/** Gives the sink of a second thread, which passes each read on to the main thread once. */
export function threadSink(): Sink {
  const report = reportTo<ThreadReport>(CHANNEL);
  const reported = new Set<string>();
  return {
    tell: report,
    isInTable: () => false,
    depend(key, { reader } = {}) {
      const id = JSON.stringify([key.kind, key.path, key.resolution]);
      if (reported.has(id)) return;
      reported.add(id);
      const input = "value" in key ? key : observe(key);
      report({ input, reader: reader ?? nameOfReader(input.path) });
    },
  };
}
