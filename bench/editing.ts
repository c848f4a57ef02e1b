// The main table: linting, saving and opening in Vim, beside the peers and the floor.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Contender, Floor } from "./contenders";
import { cpuTimeOf, memoryOf, untilQuiet } from "./machine";
import { Samples, rotated, round, table } from "./samples";
import { newLine } from "./workloads";

const ROUNDS = Number(process.env.ROUNDS ?? 15);
const WARM_UP_ROUNDS = 10;
/** Stock ALE has nothing to warm, and takes seconds. */
const STOCK_EVERY = 5;
const REST = 45_000;

export const ROWS = [
  { name: "Key, first", title: "from a key to its first problems" },
  { name: "Key", task: "lint", title: "from a key to all its problems" },
  {
    name: "Lint",
    task: "lint",
    title: "`:ALELint` after an edit",
  },
  {
    name: "Save",
    task: "save",
    title: "save straight after an edit",
  },
  {
    name: "PauseAndSave",
    task: "save",
    title: "save 0.5 s after the problems show",
  },
  {
    name: "TypeAndSave",
    task: "save",
    title: "type, pause 600 ms, Esc, save 100 ms later",
  },
  { name: "Open, first", title: "from a cold `:edit` to the first problems, nothing stored" },
  { name: "Open", title: "from a cold `:edit` to all problems, nothing stored" },
  { name: "Reopen", title: "from a cold `:edit` to all problems, after `keg stop`" },
];

export async function measureEditing(workload) {
  const samples = new Samples();
  const floor = new Floor(workload);
  const text = await floor.tidyText();
  const contenders = ["keg", "daemons", "stock"].map((name) => new Contender(name, workload, text));
  const [keg] = contenders;

  const activeIn = (index) =>
    contenders.filter(({ name }) => name !== "stock" || (index >= 0 && index % STOCK_EVERY === 0));

  async function measure(contender, row, argument, expected, counts) {
    await untilQuiet();
    const report = await contender.measure(row.replace("Reopen", "Open"), argument);
    const { milliseconds, answer, first } = report;
    if (counts) samples.add(`${row}, first`, contender.name, first);
    assert.deepEqual(answer, expected, `${contender.name} gave a wrong answer to ${row}`);
    if (counts) samples.add(row, contender.name, milliseconds);
    // The others keep nothing, so each of their starts is like any other.
    if (counts && row === "Open" && contender !== keg)
      samples.add("Reopen", contender.name, milliseconds);
  }

  try {
    const { answer: problems } = await floor.measure("lint", text);
    for (let index = -1; index < ROUNDS; index++) {
      for (const contender of rotated(activeIn(index), index)) {
        await contender.restart();
        if (contender === keg) await keg.project.bin("keg", ["cache", "clear"]);
        await measure(contender, "Open", workload.file, problems, index >= 0);
      }
      await untilQuiet();
      await keg.restart();
      await measure(keg, "Reopen", workload.file, problems, index >= 0);
      await sleep(500);
    }
    for (let index = -WARM_UP_ROUNDS; index < ROUNDS; index++) {
      for (const { name: row, task } of ROWS.filter(
        ({ name, task }) => task && (index >= -1 || /^(Lint|Save)$/.test(name)),
      )) {
        const line = newLine();
        await untilQuiet();
        const { milliseconds, answer } = await floor.measure(task, `${text}${line}\n`);
        if (index >= 0) samples.add(row, "floor", milliseconds);
        for (const contender of rotated(activeIn(index), index)) {
          await measure(contender, row, line, answer, index >= 0);
        }
      }
    }
    for (const row of ["memory at work", "memory when idle"]) {
      await (row.endsWith("idle") ? sleep(REST) : untilQuiet());
      for (const each of contenders) samples.add(row, each.name, memoryOf(each.daemons()));
    }
    const line = newLine();
    samples.add("rested", "keg", (await keg.measure("Lint", line)).milliseconds);
    samples.add("rested", "daemons", (await contenders[1].measure("Lint", line)).milliseconds);
    await untilQuiet();
    const [before, start] = [cpuTimeOf(keg.daemons()), performance.now()];
    await keg.measure("Typing", [newLine(), newLine()].join("\r"));
    samples.add("typing", "keg", (cpuTimeOf(keg.daemons()) - before) / (performance.now() - start));
  } finally {
    for (const each of [...contenders, floor]) await each.dispose();
  }
  return samples;
}

export function editingTable({ name: workload }, samples) {
  const names = ["keg", "daemons", "stock", "floor"];
  const rows = ROWS.map(({ name: row, title }) => {
    const [keg, daemons] = names.map((name) => samples.median(row, name));
    const times = names.map((name) => samples.describe(row, name));
    return [title, ...times, `${(daemons / keg).toFixed(2)}×`];
  });
  const others = [
    ["memory at work, MiB", "memory at work"],
    ["memory when idle, MiB", "memory when idle"],
    ["the first lint after idling", "rested"],
  ].map(([title, row]) => [
    title,
    ...["keg", "daemons"].map((name) => round(samples.median(row, name))),
    ...["", "", ""],
  ]);
  const typing = ["CPU while typing, % of a core", round(100 * samples.median("typing", "keg"))];
  return table(
    [`${workload}, ms`, "keg", "eslint_d + prettierd", "stock ALE", "floor", "keg is faster by"],
    [...rows, ...others, [...typing, "", "", "", ""]],
  );
}
