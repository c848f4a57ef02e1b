// What a worker hands to its tool's code, and what it expects back.
import type { Freshness } from "../freshness/freshness";
import type { Call, CallArgs, CallResult, EditorSpec, WorkerSpec } from "../protocol/worker";
import { Store } from "../store/store";
import type { CommandRun } from "./command/command-run";
import type { CommandService } from "./command/service";
import { RecentAnswers } from "./recent-answers";

export class WorkerContext {
  readonly store: Store;
  readonly recent: RecentAnswers;
  /** The run of the tool's command that is going on, unless it is paused. */
  run?: CommandRun;
  /** How many requests have needed this setup, the current one included. */
  requests = 0;
  /** The daemon sets this when another request is waiting, or nobody wants the current one. */
  isPauseAsked = false;
  /** Once this is set, the next request goes to a new worker. */
  needsReplacing = false;

  constructor(
    readonly spec: WorkerSpec,
    readonly freshness: Freshness,
  ) {
    this.store = new Store(spec, freshness);
    this.recent = new RecentAnswers(freshness);
    freshness.onExempt = (kind, path) => (this.run?.inputs ?? this.store.used).note(kind, path);
    freshness.onReload.push(() => (this.requests = 0));
  }
}

/** The calls that one kind of worker answers. */
export type Service = { [C in Call]?: (args: CallArgs<C>) => Promise<CallResult<C>> };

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
