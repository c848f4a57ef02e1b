// Code that asks for the time depends on the day, so its answers hold until midnight. If undeclared
// code uses the time of day, that is an untracked input.
import { callingFiles } from "../../hooks/call-stack";
import { bypassingHooks, isBypassingHooks } from "../../hooks/file-system";
import { beforeCall, wrap } from "../../hooks/wrap";
import { TODAY, isInstalled } from "../inputs";
import { currentScope } from "../readers";
import { type Sink, untrack } from "./reading";

/** These only measure how long things take, or how old their caches are. */
const STOPWATCHES =
  /^node:|\/node_modules\/(eslint\d*|prettier\d*|typescript|jiti|tsx|debug|obug|@humanwhocodes\/retry|(file-entry|flat|lru)-cache|graceful-fs|synckit|@rushstack\/[^/]+)\/|\/\.pnp\./;
const TELLS_TIME_OF_DAY = /Hours|Minutes|[sS]econds|Time$|valueOf|^to(?!(Locale)?Date)/;

export function recordClock(sink: Sink): void {
  /** Records the day, and gives whether this reader's use of the time of day would be untracked. */
  function noteRead(): boolean {
    if (isBypassingHooks() || currentScope().owners.length > 0) return false;
    const [reader = "node:"] = callingFiles(1);
    if (STOPWATCHES.test(reader)) return false;
    bypassingHooks(() => sink.depend(TODAY, { isOfDisk: true }));
    return !sink.isInTable(reader) && (currentScope().isLinting || !isInstalled(reader));
  }
  function noteTime(): void {
    if (noteRead()) untrack(sink, "the time of day");
  }
  function noteUse(date: unknown): void {
    if (presentDates.has(date as object)) untrack(sink, "the time of day");
  }

  const presentDates = new WeakSet<object>();
  for (const name of Object.getOwnPropertyNames(Date.prototype)) {
    if (!TELLS_TIME_OF_DAY.test(name)) continue;
    wrap(Date.prototype, name, (call, args, self) => (noteUse(self), call(...args)));
  }
  beforeCall(Date, "now", noteTime);
  globalThis.Date = Date.prototype.constructor = new Proxy(Date, {
    apply: (target) => (noteTime(), target()),
    construct(target, args, newTarget) {
      const date = Reflect.construct(target, args, newTarget) as Date;
      if (args.length === 0 && noteRead()) presentDates.add(date);
      return date;
    },
  });

  // Given no date, these take the present one.
  const { prototype } = Intl.DateTimeFormat;
  const noteFormat = (date: unknown): void => (date === undefined ? noteTime() : noteUse(date));
  const { get } = Object.getOwnPropertyDescriptor(prototype, "format") as { get: () => DateFormat };
  Object.defineProperty(prototype, "format", {
    get(this: Intl.DateTimeFormat): DateFormat {
      const format = get.call(this);
      return (date) => (noteFormat(date), format(date));
    },
  });
  beforeCall(prototype, "formatToParts", noteFormat);
  const { Now } = (Reflect.get(globalThis, "Temporal") ?? { Now: {} }) as { Now: object };
  for (const name of Object.getOwnPropertyNames(Now)) beforeCall(Now, name, noteTime);
}

type DateFormat = (date: unknown) => unknown;
