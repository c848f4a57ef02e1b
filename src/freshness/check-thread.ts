// The second thread of check.ts. It keeps a copy of the inputs.
import { parentPort } from "node:worker_threads";
import { workOn } from "./check";
import type { CheckerMessage } from "./checker";
import type { Input } from "./inputs";

const inputs: Input[] = [];

parentPort?.on("message", ({ news, round }: CheckerMessage) => {
  for (const [index, input] of JSON.parse(news) as [number, Input][]) inputs[index] = input;
  if (round) workOn(round, (index) => inputs[index]);
});
