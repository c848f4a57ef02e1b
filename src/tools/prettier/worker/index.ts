// The side of Prettier that runs in a worker.
import { type CallResult, ifForEditors } from "../../../protocol/worker";
import type { ToolWorker, WorkerContext } from "../../../worker/context";
import { RecentAnswers } from "../../../worker/recent-answers";
import { PrettierCommand } from "./command";
import { prettierService } from "./service";

export function start(context: WorkerContext): ToolWorker {
  const recent = new RecentAnswers<CallResult<"format">>(context.freshness);
  return {
    service: (spec) => prettierService(spec, context.freshness, recent),
    commands: ifForEditors(context.spec) ? undefined : new PrettierCommand(context),
    flagsFor: () => ["--write"],
  };
}
