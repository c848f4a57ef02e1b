// The side of ESLint and xo that runs in a worker.
import { ifForEditors } from "../../../protocol/worker";
import type { ToolWorker, WorkerContext } from "../../../worker/context";
import { EslintCommand } from "./command";
import { LinterHook } from "./linter-hook";
import { eslintService } from "./service";

export function start(context: WorkerContext): ToolWorker {
  const editors = ifForEditors(context.spec);
  const hook = new LinterHook(context);
  return {
    service: (spec) => eslintService(spec, context, hook),
    // The command's hooks must be in place before an editor's request loads ESLint.
    commands: !editors || editors.flat ? new EslintCommand(context, hook) : undefined,
    flagsFor: (call) => (call === "fix" || call === "fixSaved" ? ["--fix"] : []),
    onIdle: (check) => hook.stored.keepSaved(check),
  };
}
