// Plugins and module loaders do some of their reading in other threads.
import threads, { type WorkerOptions } from "node:worker_threads";
import { reportTo } from "../../hooks/threads";
import { NODE_FLAGS, programPath } from "../../programs";
import { type Input, observe } from "../inputs";
import { excuseCopy, withPlainEnv } from "./environment";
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
      if (typeof options?.env === "object") excuseCopy(options.env);
    }
  };
}

/** For a thread other than the main one, to which it reports. */
export function threadSink(): Sink {
  const report = reportTo<ThreadReport>(CHANNEL);
  const reported = new Set<string>();
  return {
    tell: report,
    isInTable: () => false,
    depend(question, { reader } = {}) {
      const key = JSON.stringify([question.kind, question.path, question.resolution]);
      if (reported.has(key)) return;
      reported.add(key);
      const input = "value" in question ? question : observe(question);
      report({ input, reader: reader ?? nameOfReader(input.path) });
    },
  };
}
