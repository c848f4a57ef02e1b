// The second thread of checker.ts. It keeps a copy of the inputs.
import { parentPort } from "node:worker_threads";
import { type CheckerMessage, workOn } from "./checker";
import type { Input } from "./inputs";

const inputs: Input[] = [];

parentPort?.on("message", ({ updates, round }: CheckerMessage) => {
  for (const [index, input] of JSON.parse(updates) as [number, Input][]) inputs[index] = input;
  if (round) workOn(round, (index) => inputs[index]);
});
