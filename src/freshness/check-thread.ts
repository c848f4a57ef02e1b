// The second thread of check.ts. It keeps a copy of the facts.
import { parentPort } from "node:worker_threads";
import { workOn } from "./check";
import type { CheckerMessage } from "./checker";
import type { Fact } from "./inputs";

const facts: Fact[] = [];

parentPort?.on("message", ({ news, round }: CheckerMessage) => {
  for (const [index, fact] of JSON.parse(news) as [number, Fact][]) facts[index] = fact;
  if (round) workOn(round, (index) => facts[index]);
});
