// Live lists and `--watch` repeat their work after each change on disk.
import { setTimeout as sleep } from "node:timers/promises";
import { kindOf } from "../failure";
import type { Snapshot } from "../protocol/private";
import type { Params } from "../protocol/requests";
import { ask } from "./daemon";

const RETRY_PAUSE = 2000;

/** Runs `pass` now and after each change, until `signal` is aborted. Failures go to `onError`. */
export async function follow(
  watched: Omit<Params<"watch">, "since">,
  pass: () => Promise<void>,
  onError: (error: unknown) => void,
  signal?: AbortSignal,
): Promise<void> {
  let since: Snapshot | undefined;
  while (!signal?.aborted) {
    // Each request leaves a listener on its signal, so it gets a copy of this long-lived one.
    const options = { signal: signal && AbortSignal.any([signal]) };
    try {
      since = await ask("watch", { ...watched, since }, options);
      await pass();
    } catch (error) {
      if (signal?.aborted) return;
      onError(error);
      // A daemon that failed may do better next time, whatever the disk does.
      if (kindOf(error) === "keg") since = undefined;
      if (!since) await sleep(RETRY_PAUSE);
    }
  }
}
