// What a worker hands to its tool's code, and what it expects back.
import type { Freshness } from "../freshness/freshness";
import type { Call, EditorSpec, WorkerSpec } from "../protocol/worker";
import { Store } from "../store/store";
import type { CommandService } from "./command/service";
import type { Service } from "./service";

export class WorkerContext {
  readonly store: Store;
  /** How many requests have needed this setup, the current one included. */
  requests = 0;
  /** Set by the daemon, for the current request: another is waiting, or nobody wants this one. */
  isPauseAsked = false;
  /** Leaves the next request to a new worker. */
  isSpent = false;

  constructor(
    readonly spec: WorkerSpec,
    readonly freshness: Freshness,
  ) {
    this.store = new Store(spec, freshness);
    freshness.onReload.push(() => (this.requests = 0));
  }
}

/** What the function `start` in a tool's `worker/index.ts` gives. */
export interface ToolWorker {
  /** Answers editors' calls. It is made anew after each reload of the setup. */
  service(spec: EditorSpec): Service;
  /** Runs the tool's own command, if this worker can. */
  commands?: CommandService;
  /** The flags with which the project's own command would do what a call does. */
  flagsFor(call: Call): string[];
  /** Called a moment after a reply, if no request has followed. `check` brings the inputs up to date. */
  onIdle?(check: () => void): void;
}
