// What the services of one worker share.
import { digest } from "../digest";
import type { Freshness } from "../freshness/freshness";
import { StoredLints } from "../store/lints";
import { Store } from "../store/store";
import { variantOf } from "../text/tool-flags";
import { type WorkerSpec, ifForEditors } from "../protocol/worker";
import { LinterHook } from "./eslint/linter-hook";

export class Workshop {
  readonly store: Store;
  /** The editors' config, if it is their worker. */
  readonly config?: string;
  /** What the editors' flags make of a lint. A command brings flags of its own. */
  readonly ownVariant: string;
  /** In a worker for ESLint or xo. */
  readonly hook?: LinterHook;
  /** How many requests have needed the tool, with the one in hand. */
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
    this.ownVariant = variantOf(ifForEditors(spec)?.flags ?? []);
    this.store = new Store(spec, freshness);
    if (spec.tool !== "eslint") return;
    const configs = "configs" in spec ? spec.configs : [spec.config];
    const setup = digest(JSON.stringify(configs)).slice(0, 12);
    this.hook = new LinterHook(
      freshness,
      new StoredLints(this.store, freshness, setup),
      this.ownVariant,
    );
  }

  /** Why a run over paths would come out otherwise here than in a new process. */
  whyUnfitForRun(): string | undefined {
    const { freshness, store, hook } = this;
    if (freshness.hasRunCommand) return "the worker had run a command";
    if (!freshness.hasLinted) return undefined;
    if (store.printed.size > 0) return "a plugin had printed, and may not do so twice";
    hook?.stored.trust.inspect();
    const rule = hook?.stored.trust.culprit;
    return rule && `${rule} remembers the files that it has seen`;
  }
}
