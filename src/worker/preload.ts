// Preloaded in every thread of a worker.
import { getEnvironmentData, isMainThread } from "node:worker_threads";
import { startRecorders } from "../freshness/recorders/recorders";
import { threadSink } from "../freshness/recorders/threads";
import { reportTo } from "../hooks/threads";
import type { Trust } from "../protocol/worker";
import { collectInThread } from "../write/collector";
import { reportDetachedChildren } from "./detached";
import { TRUST, guard } from "./guard";

// In the main thread this only wraps node:fs. Given `--import` or a loader, Node 20 takes its own
// `readFileSync` from there before the worker's code runs, and would go on reading modules unseen.
if (!isMainThread) {
  const trust = getEnvironmentData(TRUST) as Trust | undefined;
  collectInThread();
  reportDetachedChildren();
  startRecorders(threadSink());
  if (trust) guard(trust, () => true, reportTo<string>(TRUST));
}
