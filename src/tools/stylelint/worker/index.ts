// The side of Stylelint that runs in a worker.
import type { ToolWorker, WorkerContext } from "../../../worker/context";
import { stylelintService } from "./service";

export function start(context: WorkerContext): ToolWorker {
  return {
    service: (spec) => stylelintService(spec, context),
    flagsFor: (call) => (call === "fix" ? ["--fix"] : []),
  };
}
