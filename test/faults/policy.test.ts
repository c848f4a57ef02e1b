import assert from "node:assert/strict";
import { test } from "node:test";
import { mayRepeat, pauseAfter, rankOf, decide } from "../../src/scheduler/policy";

const USUAL = {
  elapsed: 0,
  silence: 0,
  timeout: 60_000,
  slowest: 100,
  loading: undefined,
  isUnbounded: false,
  isWanted: true,
  isInTheWay: false,
};
const after = (time) => ({ elapsed: time, silence: time });
const blocking = (time) => ({ ...after(time), isInTheWay: true });

for (const [title, job, expected] of [
  ["a job that holds up nobody has its whole time", after(50_000), 10_000],
  ["an unwanted one has too", { ...after(50_000), isWanted: false }, 10_000],
  ["a job over its time is ended", after(60_000), "time out"],
  ["a job in the way has three seconds", blocking(1000), 2000],
  ["then it gives way, wanted or not", blocking(3000), "give way"],
  ["where lints are slow it has longer", { ...blocking(3000), slowest: 2000 }, 5000],
  ["a worker's first text has seven seconds", { ...blocking(3000), slowest: undefined }, 4000],
  ["and then gives way too", { ...blocking(7000), slowest: undefined }, "give way"],
  ["a config that loads never gives way", { ...blocking(100_000), loading: "setup" }, 500_000],
  ["but it too runs out of time", { ...blocking(600_000), loading: "setup" }, "time out"],
  [
    "a program that is reading files goes on",
    { ...blocking(90_000), silence: 0, loading: "program" },
    7000,
  ],
  ["one that has stopped reading gives way", { ...blocking(7000), loading: "program" }, "give way"],
  ["a run over paths has no limit", { elapsed: 1e9, isUnbounded: true }, Infinity],
  ["but one file of it gives way", { ...blocking(1e9), isUnbounded: true }, "give way"],
  ["and stops with its caller", { isUnbounded: true, isWanted: false }, "stop"],
  [
    "after a moment in which to pause",
    { isUnbounded: true, isWanted: false, sincePauseAsked: 400 },
    600,
  ],
]) {
  test(title, () => {
    const decision = decide({ ...USUAL, ...job });
    assert.equal(decision.for ?? decision.action, expected);
  });
}

test("pauses start with the second crash, and double up to a minute", () => {
  assert.deepEqual([1, 2, 3, 4, 7, 99].map(pauseAfter), [0, 2000, 4000, 8000, 60_000, 60_000]);
});

test("a job is repeated three times for each kind of interruption", () => {
  const repeats = ([stale, killed]) => mayRepeat({ stale, killed });
  assert.deepEqual(
    [
      [3, 3],
      [4, 0],
      [0, 4],
    ].map(repeats),
    [true, false, false],
  );
});

test("what is on show goes first, and prefetches go last", () => {
  const rank = ([isHidden, isBackground]) => rankOf({ isHidden, isBackground });
  assert.deepEqual(
    [
      [false, false],
      [true, false],
      [false, true],
    ].map(rank),
    [0, 1, 2],
  );
});
