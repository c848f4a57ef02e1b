// Whoever asks for the time has read the day, and what it says lasts until that ends.
import { callingFiles } from "../../hooks/call-stack";
import { bypassingHooks, isBypassingHooks } from "../../hooks/file-system";
import { wrap } from "../../hooks/wrap";
import { TODAY } from "../facts";
import { currentScope } from "../readers";
import type { Sink } from "./reading";

/** These only measure how long things take, or how old their caches are. */
const STOPWATCHES =
  /^node:|\/node_modules\/(eslint\d*|prettier\d*|typescript|jiti|tsx|debug|obug|@humanwhocodes\/retry|(file-entry|flat|lru)-cache|graceful-fs|synckit|@rushstack\/[^/]+)\/|\/\.pnp\./;

export function recordClock(sink: Sink): void {
  let isRecorded = false;
  function note(): void {
    if (isRecorded || isBypassingHooks() || currentScope().claimants.length > 0) return;
    if (STOPWATCHES.test(callingFiles()[0] ?? "node:")) return;
    isRecorded = true;
    bypassingHooks(() => sink.depend(TODAY, { isOfDisk: true }));
  }
  wrap(Date, "now", (call) => (note(), call()));
  globalThis.Date = Date.prototype.constructor = new Proxy(Date, {
    apply: (target) => (note(), target()),
    construct(target, args, newTarget) {
      if (args.length === 0) note();
      return Reflect.construct(target, args, newTarget) as Date;
    },
  });
}
