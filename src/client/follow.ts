// Live lists and `--watch` repeat their work after each change on disk.
import { setTimeout as sleep } from "node:timers/promises";
import { kindOf } from "../failure";
import type { Snapshot } from "../protocol/private";
import type { Params } from "../protocol/requests";
import { ask } from "./daemon";

const RETRY_PAUSE = 2000;

/**
 * Runs `pass` now and after each change, until `signal` is aborted. It gives the `directories` of
 * its result. Failures go to `onError`.
 */
export async function follow(
  watched: Omit<Params<"watch">, "since" | "directories">,
  pass: () => Promise<string[] | undefined>,
  onError: (error: unknown) => void,
  signal?: AbortSignal,
): Promise<void> {
  let since: Snapshot | undefined;
  let directories: string[] | undefined;
  while (!signal?.aborted) {
    // Each request leaves a listener on its signal, so it gets a copy of this long-lived one.
    const options = { signal: signal && AbortSignal.any([signal]) };
    try {
      since = await ask("watch", { ...watched, since, directories }, options);
      directories = await pass();
    } catch (error) {
      if (signal?.aborted) return;
      onError(error);
      directories = undefined;
      // A daemon that failed may do better next time, whatever the disk does.
      if (kindOf(error) === "keg") since = undefined;
      if (!since) await sleep(RETRY_PAUSE);
    }
  }
}
