// The main table: linting, saving and opening in Vim, beside the peers and the floor.
import assert from "node:assert/strict";
import { Contender, Floor } from "./contenders";
import { memoryOf, untilQuiet } from "./machine";
import { Samples, rotated, round, table } from "./samples";
import { newLine } from "./workloads";

const ROUNDS = Number(process.env.ROUNDS ?? 30);
const WARM_UP_ROUNDS = 10;
/** Stock ALE has nothing to warm, and takes seconds. */
const STOCK_EVERY = 5;

export const ROWS = [
  { name: "Lint", task: "lint", title: "lint after an edit", goal: { plain: 6, typed: 1.6 } },
  {
    name: "Save",
    task: "save",
    title: "save straight after an edit",
    goal: { plain: 5, typed: 1.7 },
  },
  {
    name: "PauseAndSave",
    task: "save",
    title: "save 0.5 s after the problems show",
    goal: { plain: 20, typed: 20 },
  },
  { name: "Open", title: "first problems, from cold", goal: { plain: 1, typed: 1 } },
];

export async function measureEditing(workload) {
  const samples = new Samples();
  const floor = new Floor(workload);
  const text = await floor.tidyText();
  const contenders = ["keg", "daemons", "stock"].map((name) => new Contender(name, workload, text));

  const activeIn = (index) =>
    contenders.filter(({ name }) => name !== "stock" || (index >= 0 && index % STOCK_EVERY === 0));

  async function measure(contender, row, argument, expected, counts) {
    await untilQuiet();
    const { milliseconds, answer } = await contender.measure(row, argument);
    assert.deepEqual(answer, expected, `${contender.name} gave a wrong answer to ${row}`);
    if (counts) samples.add(row, contender.name, milliseconds);
  }

  try {
    const { answer: problems } = await floor.measure("lint", text);
    for (let index = -1; index < ROUNDS; index++) {
      for (const contender of rotated(activeIn(index), index)) {
        await contender.restart();
        await measure(contender, "Open", workload.file, problems, index >= 0);
      }
    }
    for (let index = -WARM_UP_ROUNDS; index < ROUNDS; index++) {
      for (const { name: row, task } of ROWS.filter(({ task }) => task)) {
        const line = newLine();
        await untilQuiet();
        const { milliseconds, answer } = await floor.measure(task, `${text}${line}\n`);
        if (index >= 0 && row !== "PauseAndSave") samples.add(row, "floor", milliseconds);
        for (const contender of rotated(activeIn(index), index)) {
          await measure(contender, row, line, answer, index >= 0);
        }
      }
    }
    await untilQuiet();
    for (const each of contenders) samples.add("memory", each.name, memoryOf(each.daemons()));
  } finally {
    for (const each of [...contenders, floor]) await each.dispose();
  }
  return samples;
}

export function editingTable(workload, samples) {
  const names = ["keg", "daemons", "stock", "floor"];
  const rows = ROWS.map(({ name: row, title, goal }) => {
    const [keg, daemons, , floor] = names.map((name) => samples.median(row, name));
    const limit = 1.25 * floor + 10;
    const verdict = (isMet) => (isMet ? "" : ", **missed**");
    const goals = [
      `${goal[workload.name]}×${verdict(daemons / keg >= goal[workload.name])}`,
      ...(Number.isNaN(limit) ? [] : [`${round(limit)} ms${verdict(keg <= limit)}`]),
    ];
    const times = names.map((name) => samples.describe(row, name));
    return [title, ...times, `${(daemons / keg).toFixed(2)}×`, goals.join("; ")];
  });
  const [keg, daemons] = names.map((name) => samples.median("memory", name));
  const goal = `at most ${round(1.5 * daemons)}${keg <= 1.5 * daemons ? "" : ", **missed**"}`;
  return table(
    [
      `${workload.name}, ms`,
      "keg",
      "eslint_d + prettierd",
      "stock ALE",
      "floor",
      "keg is faster by",
      "goal",
    ],
    [...rows, ["memory (PSS), MiB", round(keg), round(daemons), "", "", "", goal]],
  );
}
