// edits.ts runs this for a large text. Many short strings cross between threads faster as JSON.
import { parentPort, workerData } from "node:worker_threads";
import { lineEdits } from "../../text/line-edits";

const [before, after] = JSON.parse(workerData as string) as [string[], string[]];
parentPort?.postMessage(JSON.stringify(lineEdits(before, after)));
