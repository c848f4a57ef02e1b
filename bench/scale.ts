// keg alone, beside the floor: large inputs, large projects, bursts, Vim's start and idling.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { ALE_DIR, FIX_ON_SAVE, editorArguments } from "../test/support/editor";
import { ROOT } from "../test/support/project";
import { Contender, Floor } from "./contenders";
import { cpuTimeOf, untilQuiet } from "./machine";
import { Samples, round, table } from "./samples";
import { bigTyped, createWorkspace, newLine, plain, typed } from "./workloads";

/** Calls `use` with keg in Vim and the floor, both warm, on the text that `textFrom` gives. */
async function withWarm(workload, textFrom, use) {
  const floor = new Floor(workload);
  const text = (await floor.measure("save", textFrom(await floor.tidyText()))).answer;
  const keg = new Contender("keg", workload, text);
  const samples = new Samples();

  async function compare(row, task, counts) {
    const line = newLine();
    await untilQuiet();
    const least = await floor.measure(task, `${text}${line}\n`);
    await untilQuiet();
    const { milliseconds, answer } = await keg.measure(row, line);
    assert.ok(String(answer) === String(least.answer), `keg gave a wrong answer to ${row}`);
    if (counts) samples.add(row, "floor", least.milliseconds);
    if (counts) samples.add(row, "keg", milliseconds);
  }

  try {
    await keg.restart();
    await keg.measure("Open", workload.file);
    for (let index = -4; index < 7; index++) {
      await compare("Lint", "lint", index >= 0);
      await compare("Save", "save", index >= 0);
    }
    return await use({ keg, floor, samples, text });
  } finally {
    for (const each of [keg, floor]) await each.dispose();
  }
}

const repeated = (lines) => (text) =>
  `(function () {\n${text}})();\n`.repeat(Math.round(lines / text.split("\n").length));

/** The same text again has a remembered answer, so its time is all keg's and ALE's. */
async function timeWithoutEslint({ keg, samples }) {
  const line = newLine();
  for (let index = -1; index < 7; index++) {
    await untilQuiet();
    const { milliseconds } = await keg.measure("Lint", line);
    if (index >= 0) samples.add("own", "keg", milliseconds);
  }
  return samples.median("own", "keg");
}

export async function sizeTable() {
  const rows = [];
  for (const lines of [2000, 20_000]) {
    await withWarm(plain, repeated(lines), async (warm) => {
      const cells = ["Lint", "Save"].flatMap((row) =>
        ["keg", "floor"].map((name) => warm.samples.median(row, name)),
      );
      cells.push(await timeWithoutEslint(warm));
      rows.push([`${lines.toLocaleString("en")} lines`, ...cells.map(round)]);
    });
  }
  return table(
    ["plain, ms", "lint", "its floor", "save", "its floor", "a lint, less ESLint"],
    rows,
  );
}

async function manyProblemsRow(count) {
  const text = Array.from({ length: count }, (_, index) => `missing${index}();\n`).join("");
  const keg = new Contender("keg", plain, text);
  const samples = new Samples();
  try {
    await keg.restart();
    await keg.measure("Open", plain.file);
    // The text is the same, so its answer is remembered and the time is keg's and ALE's.
    const line = newLine();
    for (let index = -2; index < 7; index++) {
      await untilQuiet();
      const { milliseconds, answer } = await keg.measure("Lint", line);
      assert.equal(answer.length, 501);
      if (index >= 0) samples.add("shown", "keg", milliseconds);
    }
    const time = `${round(samples.median("shown", "keg"))} ms to show the nearest 500`;
    return [`${count.toLocaleString("en")} problems`, time];
  } finally {
    await keg.dispose();
  }
}

function bigProjectRows() {
  return withWarm(bigTyped, String, async ({ keg, samples, text }) => {
    const { project, file } = keg;
    const env = await keg.vim.eval("environ()");
    const worker = async () =>
      (await project.request({ command: "status" })).result.workers.find(
        ({ tool }) => tool === "eslint",
      );
    for (let index = -1; index < 15; index++) {
      const edited = `${text}${newLine()}\n`;
      for (const row of ["new", "remembered"]) {
        await untilQuiet();
        const start = performance.now();
        await project.problems(file, edited, { env });
        if (index >= 0) samples.add(row, "keg", performance.now() - start);
        if (index >= 0) samples.add(row, "check", (await worker()).checkTime);
      }
    }
    const [held, lint] = [samples.median("new", "check"), samples.median("Lint", "floor")];
    const inputs = `${(await worker()).inputs.toLocaleString("en")} inputs`;
    return [
      [
        `a typed lint with ${inputs}`,
        `${round(samples.median("Lint", "keg"))} ms; the floor is ${round(lint)} ms`,
      ],
      [
        "of which it is held up by the check",
        `${round(held)} ms, ${round((100 * held) / lint)}% of the floor`,
      ],
      [`a remembered answer with ${inputs}`, `${round(samples.median("remembered", "keg"))} ms`],
    ];
  });
}

function burstRows(workload) {
  return withWarm(workload, String, async ({ keg, floor, samples, text }) => {
    for (let index = 0; index < 9; index++) {
      const lines = Array.from({ length: 30 }, newLine);
      await untilQuiet();
      const { milliseconds, answer } = await keg.measure("Burst", lines);
      assert.deepEqual(answer, (await floor.measure("lint", `${text}${lines.at(-1)}\n`)).answer);
      samples.add("Burst", "keg", milliseconds);
    }
    const [last, lint] = ["Burst", "Lint"].map((row) => samples.median(row, "keg"));
    const result = `${round(last)} ms, ${(last / lint).toFixed(1)} lint times`;
    const rows = [[`last result after a burst of 30 lints, ${workload.name}`, result]];
    if (workload === plain) return rows;

    // V8 tidies its heap for a while after the last request.
    await sleep(45_000);
    const before = cpuTimeOf(keg.daemons());
    await sleep(20_000);
    return [...rows, ["CPU in 20 s of idling", `${cpuTimeOf(keg.daemons()) - before} ms`]];
  });
}

async function startRow() {
  const project = createWorkspace(plain);
  const samples = new Samples();
  const log = project.path("start.log");
  for (let index = 0; index < 31; index++) {
    for (const [name, plugins] of Object.entries({ with: [ALE_DIR, ROOT], without: [ALE_DIR] })) {
      const args = editorArguments(project, { plugins, vimrc: FIX_ON_SAVE });
      project.write(log, null);
      const quit = ["--cmd", "autocmd VimEnter * call timer_start(0, {_ -> execute('quit')})"];
      execFileSync(
        "/bin/sh",
        [
          "-c",
          'sleep 0.3 | vim "$@"',
          "sh",
          ...args,
          ...quit,
          "--not-a-term",
          "--startuptime",
          log,
        ],
        { env: project.env },
      );
      samples.add("start", name, Number(/([\d.]+) .*VIM STARTED/.exec(project.read(log))[1]));
    }
  }
  await project.dispose();
  const added = samples.median("start", "with") - samples.median("start", "without");
  return ["added to Vim's start", `${round(added)} ms`];
}

export async function limitsTable() {
  const rows = [
    await startRow(),
    await manyProblemsRow(1000),
    await manyProblemsRow(30_000),
    ...(await bigProjectRows()),
    ...(await burstRows(plain)),
    ...(await burstRows(typed)),
  ];
  return table(["", "measured"], rows);
}
