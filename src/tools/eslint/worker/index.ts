// The side of ESLint and xo that runs in a worker.
import { digest } from "../../../digest";
import type { LintResult } from "../../../protocol/public";
import { ifForEditors } from "../../../protocol/worker";
import type { ToolWorker, WorkerContext } from "../../../worker/context";
import { RecentAnswers } from "../../../worker/recent-answers";
import { EslintAdapters } from "../adapters/adapters";
import { EslintCommand } from "./command";
import { LinterHook } from "./linter-hook";
import { eslintService } from "./service";
import { StoredLints } from "./stored-lints";

export function start(context: WorkerContext): ToolWorker {
  const { spec, store, freshness } = context;
  const configs = "configs" in spec ? spec.configs : [spec.config];
  const adapters = (freshness.adapters = new EslintAdapters(freshness));
  const stored = new StoredLints(
    store,
    freshness,
    adapters,
    digest(JSON.stringify(configs)).slice(0, 12),
  );
  const editors = ifForEditors(spec);
  const hook = new LinterHook(freshness, adapters, stored, Boolean(editors?.flags.length));
  const recent = {
    lints: new RecentAnswers<LintResult>(freshness),
    passes: new RecentAnswers<LintResult>(freshness),
  };
  return {
    service: (spec) => eslintService(spec, context, hook, recent),
    // The command's hooks must be in place before an editor's request loads ESLint.
    commands: !editors || editors.flat ? new EslintCommand(context, hook) : undefined,
    flagsFor: (call) => (call === "fix" || call === "fixSaved" ? ["--fix"] : []),
    onIdle: (check) => stored.keepSaved(check),
  };
}
