// Whoever asks for the time has read the day, and what it says lasts until that ends. Undeclared
// code that goes by the hour or less has read what cannot be followed.
import { callingFiles } from "../../hooks/call-stack";
import { bypassingHooks, isBypassingHooks } from "../../hooks/file-system";
import { wrap } from "../../hooks/wrap";
import { TODAY, isInstalled } from "../inputs";
import { currentScope } from "../readers";
import type { Sink } from "./reading";

/** These only measure how long things take, or how old their caches are. */
const STOPWATCHES =
  /^node:|\/node_modules\/(eslint\d*|prettier\d*|typescript|jiti|tsx|debug|obug|@humanwhocodes\/retry|(file-entry|flat|lru)-cache|graceful-fs|synckit|@rushstack\/[^/]+)\/|\/\.pnp\./;
const TELLS_TIME_OF_DAY = /Hours|Minutes|[sS]econds|Time$|valueOf|^to(?!(Locale)?Date)/;

export function recordClock(sink: Sink): void {
  /** Gives whether the time of day, in this reader's hands, would be an untracked input. */
  function noteRead(): boolean {
    if (isBypassingHooks() || currentScope().owners.length > 0) return false;
    const [reader = "node:"] = callingFiles(1);
    if (STOPWATCHES.test(reader)) return false;
    bypassingHooks(() => sink.depend(TODAY, { isOfDisk: true }));
    return !sink.isInTable(reader) && (currentScope().isLinting || !isInstalled(reader));
  }
  const untrack = (): void =>
    sink.tell({ event: "impurity", impurity: { kind: "untracked", name: "the time of day" } });
  const noteTime = (): void => void (noteRead() && untrack());

  const nows = new WeakSet<object>();
  for (const name of Object.getOwnPropertyNames(Date.prototype)) {
    if (!TELLS_TIME_OF_DAY.test(name)) continue;
    wrap(Date.prototype, name, (call, args, self) => {
      if (nows.has(self as object)) untrack();
      return call(...args);
    });
  }
  wrap(Date, "now", (call) => (noteTime(), call()));
  globalThis.Date = Date.prototype.constructor = new Proxy(Date, {
    apply: (target) => (noteTime(), target()),
    construct(target, args, newTarget) {
      const date = Reflect.construct(target, args, newTarget) as Date;
      if (args.length === 0 && noteRead()) nows.add(date);
      return date;
    },
  });

  // Given no date, these take the present one.
  const { prototype } = Intl.DateTimeFormat;
  const { get } = Object.getOwnPropertyDescriptor(prototype, "format") as { get: () => DateFormat };
  const noting = (format: DateFormat): DateFormat => {
    return (date) => (
      date === undefined ? noteTime() : nows.has(Object(date) as object) && untrack(),
      format(date)
    );
  };
  Object.defineProperty(prototype, "format", {
    get(this: Intl.DateTimeFormat) {
      return noting(get.call(this));
    },
  });
  wrap(prototype, "formatToParts", (call, [date]) => noting(call)(date));
  const { Now } = (Reflect.get(globalThis, "Temporal") ?? { Now: {} }) as { Now: object };
  for (const name of Object.getOwnPropertyNames(Now)) {
    wrap(Now, name, (call, args) => (noteTime(), call(...args)));
  }
}

type DateFormat = (date: unknown) => unknown;
