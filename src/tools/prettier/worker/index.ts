// The side of Prettier that runs in a worker.
import { ifForEditors } from "../../../protocol/worker";
import type { ToolWorker, WorkerContext } from "../../../worker/context";
import { PrettierCommand } from "./command";
import { prettierService } from "./service";

export function start(context: WorkerContext): ToolWorker {
  return {
    service: (spec) => prettierService(spec, context),
    commands: ifForEditors(context.spec) ? undefined : new PrettierCommand(context),
    flagsFor: () => ["--write"],
  };
}
