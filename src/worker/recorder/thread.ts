// Preloaded in every thread of a worker. All that another thread reads counts as setup.
import { BroadcastChannel, isMainThread } from "node:worker_threads";
import { Facts, observe } from "../../freshness/facts";
import { recordDependencies } from "./dependencies";
import { recordEnvironment } from "./environment";
import { announceEarlyReads } from "./file-system";
import { CHANNEL, type ThreadReport, preloadInThreads } from "./threads";

if (isMainThread) {
  announceEarlyReads();
} else {
  const channel = new BroadcastChannel(CHANNEL);
  channel.unref();
  const report = (message: ThreadReport): void => channel.postMessage(message);
  const reported = new Facts();

  preloadInThreads();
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
}
