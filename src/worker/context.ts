// What the services of one worker share.
import { digest } from "../digest";
import type { Freshness } from "../freshness/freshness";
import { StoredLints } from "../tools/eslint/worker/stored-lints";
import { Store } from "../store/store";
import type { LintResult } from "../protocol/public";
import { type CallResult, type WorkerSpec, ifForEditors } from "../protocol/worker";
import { LinterHook } from "../tools/eslint/worker/linter-hook";
import { RecentAnswers } from "./recent-answers";

export class Workshop {
  readonly store: Store;
  /** The editors' config, if it is their worker. */
  readonly config?: string;
  /** In a worker for ESLint or xo. */
  readonly hook?: LinterHook;
  /** Whole lints, those that were only for their fixes, and formats. */
  readonly recent: {
    lints: RecentAnswers<LintResult>;
    passes: RecentAnswers<LintResult>;
    formats: RecentAnswers<CallResult<"format">>;
  };
  /** How many requests have needed this setup, with the one in hand. */
  requests = 0;
  /** Set by the daemon, for the request in hand: another is waiting, or nobody wants this one. */
  isPauseAsked = false;
  /** Leaves the next request to a new worker. */
  isSpent = false;

  constructor(
    readonly spec: WorkerSpec,
    readonly freshness: Freshness,
  ) {
    this.config = ifForEditors(spec)?.config;
    freshness.onReload.push(() => (this.requests = 1));
    this.recent = {
      lints: new RecentAnswers(freshness),
      passes: new RecentAnswers(freshness),
      formats: new RecentAnswers(freshness),
    };
    this.store = new Store(spec, freshness);
    if (spec.tool !== "eslint") return;
    const configs = "configs" in spec ? spec.configs : [spec.config];
    const setup = digest(JSON.stringify(configs)).slice(0, 12);
    this.hook = new LinterHook(freshness, new StoredLints(this.store, freshness, setup));
  }
}
