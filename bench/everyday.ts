// What freshness costs in everyday work, in Vim with swap files, and what its audits cost.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Contender, Floor } from "./contenders";
import { cpuTimeOf, timed, untilQuiet } from "./machine";
import { Samples, round, table } from "./samples";
import { newLine, plugins, typed, withLocalPlugin } from "./workloads";

const ROUNDS = Number(process.env.ROUNDS ?? 9);

const workerLog = async ({ project }) => (await project.bin("keg", ["log"])).stdout;

/** A save then changes only the line that was added. */
async function kegWithTidyText(workload) {
  const floor = new Floor(workload);
  const text = await floor.tidyText();
  await floor.dispose();
  return new Contender("keg", workload, text);
}

async function rowsFor(workload) {
  const keg = await kegWithTidyText(workload);
  const { project } = keg;
  const samples = new Samples();
  const other = workload.file.replace(/\w+\.ts$/, "Subscriber.ts");
  const created = workload.file.replace(/\w+\.ts$/, "Created.ts");
  const changes = {
    nothing: () => {},
    "saving a file that it imports": () =>
      project.write(other, `${project.read(other)}// ${newLine()}\n`),
    "creating a file": () => project.write(created, "export const created = 1;\n"),
    "deleting it": () => project.write(created, null),
  };
  try {
    await keg.restart(["set swapfile directory=."]);
    await keg.measure("Open", workload.file);
    for (let index = -4; index < ROUNDS; index++) {
      for (const [title, change] of Object.entries(changes)) {
        await untilQuiet();
        // No watcher has had time to do the work ahead of this lint.
        const { milliseconds } = await keg.measure("Lint", newLine(), change);
        if (index >= 0) samples.add(title, "keg", milliseconds);
      }
    }
    const replaced = (await workerLog(keg)).match(/Replacing/g)?.length ?? 0;
    const warm = samples.median("nothing", "keg");
    const cells = Object.keys(changes).map((title) => samples.median(title, "keg"));
    return [
      workload.name,
      ...cells.map((each) => `${round(each)} (${(each / warm).toFixed(1)}×)`),
      replaced,
    ];
  } finally {
    await keg.dispose();
  }
}

/** Each row's median, in a project whose package.json is `manifest`. */
async function reloadTimes(manifest) {
  const workload = withLocalPlugin(manifest);
  const keg = await kegWithTidyText(workload);
  const { project } = keg;
  const samples = new Samples();
  const touch = (file) => project.write(file, `${project.read(file)}// ${newLine()}\n`);
  const lintAfter = (change) => () => keg.measure("Lint", newLine(), change);
  const wholeRun = () => timed(() => project.bin("keg-lint", ["src"]));
  const rows = {
    "a warm lint": lintAfter(() => {}),
    "a lint after a change to the file that it reads": lintAfter(() => touch(workload.source)),
    "a lint after a change to the config": lintAfter(() => touch("eslint.config.mjs")),
    "a lint after a change to `package.json`": lintAfter(() =>
      project.write("package.json", { ...manifest, description: newLine() }),
    ),
    "a save": () => keg.measure("Save", newLine()),
  };
  async function measure(row, action, counts = true) {
    await untilQuiet();
    const { milliseconds, answer } = await action();
    // A text that does not parse has one problem, and costs next to nothing.
    if (Array.isArray(answer)) assert.ok(answer.length > 1, row);
    if (counts) samples.add(row, "", milliseconds);
  }
  const slowRounds = Math.min(ROUNDS, 3);
  try {
    for (let index = 0; index < slowRounds; index++) {
      await keg.restart();
      // Otherwise a stored answer would serve.
      await project.bin("keg", ["cache", "clear"]);
      await measure("a cold start", () => keg.measure("Open", workload.file));
    }
    for (let index = -1; index < ROUNDS; index++) {
      for (const [row, action] of Object.entries(rows)) await measure(row, action, index >= 0);
    }
    await wholeRun();
    for (let index = 0; index < slowRounds; index++) {
      touch("src/streamedQuery.ts");
      await measure("a whole run after one edit", wholeRun);
    }
    const names = ["a cold start", ...Object.keys(rows), "a whole run after one edit"];
    return new Map(names.map((row) => [row, samples.median(row, "")]));
  } finally {
    await keg.dispose();
  }
}

async function reloadTable() {
  const columns = [
    await reloadTimes({}),
    await reloadTimes({ keg: { stateless: ["./eslint-rules"] } }),
  ];
  const cell = (row) => (times) =>
    `${round(times.get(row))} (${(times.get(row) / times.get("a cold start")).toFixed(2)})`;
  return table(
    ["heavy with a local rule, ms (share of a cold start)", "undeclared", "declared"],
    [...columns[0].keys()].map((row) => [row, ...columns.map(cell(row))]),
  );
}

export async function everydayTable() {
  const changes = table(
    [
      "a lint, ms, after",
      "no change",
      "saving an import",
      "creating a file",
      "deleting it",
      "workers replaced",
    ],
    [await rowsFor(typed), await rowsFor(plugins)],
  );
  return `${changes}\n\n${await reloadTable()}`;
}

/** The worst case: the config runs a command, so every pause is a cause for an audit. */
export async function auditTable() {
  const minutes = Number(process.env.MINUTES ?? 60);
  const keg = new Contender("keg", typed);
  const { project } = keg;
  project.write(
    "eslint.config.js",
    `require("child_process").execSync("true");\n${project.read("eslint.config.js")}`,
  );
  const audits = async () =>
    Array.from((await workerLog(keg)).matchAll(/Audit with .* took (\d+) ms/g), ([, time]) =>
      Number(time),
    );
  try {
    await keg.restart();
    await keg.measure("Open", typed.file);
    for (const end = Date.now() + minutes * 60_000; Date.now() < end; await sleep(15_000)) {
      await keg.measure("Lint", newLine());
    }
    await sleep(120_000);
    const [times, before] = [await audits(), cpuTimeOf(keg.daemons())];
    await sleep(60_000);
    const share = (100 * times.reduce((sum, each) => sum + each, 0)) / (minutes * 60_000);
    const later = `${(await audits()).length - times.length} audits, ${cpuTimeOf(keg.daemons()) - before} ms of CPU`;
    return table(
      ["audits, typed", "measured"],
      [
        [`${minutes} minutes of work`, `${times.length} audits, ${share.toFixed(1)}% of a core`],
        ["the third minute after it", later],
      ],
    );
  } finally {
    await keg.dispose();
  }
}
