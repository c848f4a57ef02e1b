// What safe writing costs. KEG_BASELINE names another checkout of keg, built, to measure beside it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT, run } from "../test/support/project";
import { Contender, Floor, bin } from "./contenders";
import { timed, untilQuiet } from "./machine";
import { Samples, rotated, table } from "./samples";
import { createWorkspace, newLine, plain, typed } from "./workloads";

const { KEG_BASELINE } = process.env;
const ROUNDS = Number(process.env.ROUNDS ?? 25);
const BUILDS = ["keg", ...(KEG_BASELINE ? ["baseline"] : [])];

async function measureFixing(samples) {
  const names = Array.from({ length: 2000 }, (_, index) => `src/${index % 40}/f${index}.js`);
  const project = createWorkspace(plain);
  const programs = {
    keg: join(ROOT, "bin/keg-lint"),
    baseline: join(KEG_BASELINE ?? "", "bin/keg-lint"),
    cold: bin("eslint"),
  };
  try {
    for (let index = -1; index < ROUNDS / 4; index++) {
      for (const name of rotated([...BUILDS, "cold"], index)) {
        for (const each of names) project.write(each, `${newLine()}\n`);
        const { code, milliseconds } = await timed(() =>
          run(programs[name], ["--fix", "src"], { cwd: project.root, env: project.env }),
        );
        assert.ok(code === 0 && names.every((each) => !project.read(each).includes("!!")));
        if (index >= 0) samples.add("fix", name, milliseconds);
      }
    }
  } finally {
    await project.dispose();
  }
}

async function measureSaving(samples, workload) {
  const floor = new Floor(workload);
  const text = await floor.tidyText();
  const contenders = BUILDS.map((name) => new Contender(name, workload, text));
  try {
    for (let index = -1; index < ROUNDS / 3; index++) {
      for (const each of rotated(contenders, index)) {
        await each.restart();
        // Otherwise a stored answer would serve.
        await run(each.setup.stops[0], ["cache", "clear"], { env: each.project.env });
        await untilQuiet();
        const { milliseconds } = await each.measure("Open", workload.file);
        if (index >= 0) samples.add(`${workload.name} Open`, each.name, milliseconds);
      }
    }
    for (let index = -10; index < ROUNDS; index++) {
      for (const row of ["Lint", "Save", "PauseAndSave"]) {
        const line = newLine();
        const { answer } = await floor.measure(
          row === "Lint" ? "lint" : "save",
          `${text}${line}\n`,
        );
        for (const each of rotated(contenders, index)) {
          await untilQuiet();
          const result = await each.measure(row, line);
          assert.deepEqual(result.answer, answer);
          if (index >= 0) samples.add(`${workload.name} ${row}`, each.name, result.milliseconds);
        }
      }
    }
  } finally {
    for (const each of [...contenders, floor]) await each.dispose();
  }
}

async function measureLongLine(samples) {
  const keg = new Contender("keg", plain);
  const { project } = keg;
  try {
    await keg.restart();
    for (let index = -1; index < 5; index++) {
      const file = `data${index}.json`;
      const items = Array.from({ length: 24_000 }, (_, id) => ({
        id,
        name: `item ${id} of ${index}`,
        ok: true,
      }));
      project.write(file, JSON.stringify(items));
      const cold = await timed(() =>
        run(bin("prettier"), [file], { cwd: project.root, env: project.env }),
      );
      await untilQuiet();
      const { milliseconds, answer } = await keg.measure("OpenAndSave", file);
      assert.ok(answer === cold.stdout);
      if (index >= 0) samples.add("line", "keg", milliseconds);
      if (index >= 0) samples.add("line", "cold", cold.milliseconds);
    }
  } finally {
    await keg.dispose();
  }
}

export async function safetyTable() {
  const samples = new Samples();
  for (const workload of [plain, typed]) await measureSaving(samples, workload);
  await measureFixing(samples);
  await measureLongLine(samples);
  const rows = {
    "plain Open": "plain, first problems",
    "plain Lint": "plain, a lint",
    "plain Save": "plain, a save",
    "plain PauseAndSave": "plain, a save after a pause",
    "typed Open": "typed, first problems",
    "typed Lint": "typed, a lint",
    "typed Save": "typed, a save",
    "typed PauseAndSave": "typed, a save after a pause",
    fix: "`keg-lint --fix` over 2,000 files",
    line: "open and save a one-line JSON file of 1 MB",
  };
  return table(
    ["ms", ...BUILDS, "the tool's own command"],
    Object.entries(rows).map(([row, title]) => [
      title,
      ...[...BUILDS, "cold"].map((name) => samples.describe(row, name)),
    ]),
  );
}
