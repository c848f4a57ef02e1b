// Preloaded in every thread of a worker. All that another thread reads counts as setup.
import { getEnvironmentData, isMainThread } from "node:worker_threads";
import { Facts, observe } from "../../freshness/facts";
import { reportTo } from "../../hooks/threads";
import type { Trust } from "../../protocol";
import { collectInThread } from "../../write/collector";
import { TRUST, guard } from "../guard";
import { recordDependencies } from "./dependencies";
import { recordEnvironment } from "./environment";
import { CHANNEL, type ThreadReport, preloadInThreads } from "./threads";

// In the main thread this only wraps node:fs. Given `--import` or a loader, Node 20 takes its own
// `readFileSync` from there before the worker's code runs, and would go on reading modules unseen.
if (!isMainThread) {
  const report = reportTo<ThreadReport>(CHANNEL);
  const reported = new Facts();
  const trust = getEnvironmentData(TRUST) as Trust | undefined;

  preloadInThreads();
  collectInThread();
  recordEnvironment((env) => report({ env }));
  recordDependencies({
    isSetup: () => true,
    depend(kind, path) {
      if (reported.has(kind, path)) return;
      const fact = observe(kind, path);
      reported.add(fact);
      report({ fact });
    },
  });
  if (trust) guard(trust, () => true, reportTo<string>(TRUST));
}
