// Whole runs from a shell, beside the project's own commands.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { timed } from "./machine";
import { Samples, round, table } from "./samples";
import { PACKAGES, createWorkspace, newLine, plain, typed } from "./workloads";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
/** Of all files in order, every so many is edited. */
const STRIDE = Number(process.env.STRIDE ?? Math.ceil(30 / ROUNDS));

const TYPED = { ...typed, paths: ["src"], leaf: "src/internal/operators/pluck.ts" };
const UNTYPED = {
  name: "untyped",
  paths: ["lib"],
  leaf: "lib/rules/no-var.js",
  fill(project) {
    plain.fill(project);
    project.write("lib", null);
    fs.cpSync(join(PACKAGES, "eslint/lib"), project.path("lib"), { recursive: true });
  },
};

/** TypeScript prints a union's members in the order in which it met them. */
const steady = ({ code, stdout, stderr }) => [
  code,
  stderr,
  stdout.split("\n").map((line) => (line.includes(" | ") ? [...line].sort().join("") : line)),
];

/** Adds a statement to the last function's body, or else to the file. */
function edit(project, file) {
  const text = project.read(file);
  const at = text.lastIndexOf("): ") < 0 ? -1 : text.lastIndexOf(" {\n  return");
  const line = `\n${newLine()}\n`;
  project.write(file, at < 0 ? text + line : text.slice(0, at + 2) + line + text.slice(at + 2));
}

async function withWorkspace(workload, measure) {
  const project = createWorkspace(workload);
  project.env.KEG_AUDIT = "0";
  try {
    return await measure(project, (name = "keg-lint", ...flags) =>
      timed(() => project.bin(name, [...flags, ...workload.paths])),
    );
  } finally {
    await project.dispose();
  }
}

async function forget(project) {
  await project.bin("keg", ["stop"]);
  await project.bin("keg", ["cache", "clear"]);
}

function measureRuns(workload) {
  return withWorkspace(workload, async (project, keg) => {
    const samples = new Samples();
    const add = (row, { milliseconds }) => samples.add(row, "", milliseconds);
    const cached = () =>
      timed(() =>
        project.eslint(["--cache", "--cache-location=../eslintcache", ...workload.paths]),
      );
    await project.prettier(["--write", ...workload.paths]);
    await cached();
    for (let index = 0; index < ROUNDS; index++) {
      await forget(project);
      add("first run", await keg());
      for (let run = 0; run < 3; run++) {
        edit(project, workload.leaf);
        add("a body changed, in a file that few import", await keg());
        add("nothing changed", await keg());
      }
      await project.bin("keg", ["stop"]);
      const [warm, cold] = [await keg(), await timed(() => project.eslint(workload.paths))];
      assert.deepEqual(steady(warm), steady(cold));
      add("nothing changed, after `keg stop`", warm);
      add("eslint", cold);
      add("auto", await timed(() => project.eslint(["--concurrency", "auto", ...workload.paths])));
      await cached();
      add("cache", await cached());

      await keg("keg-format", "--check");
      const [check, own] = [
        await keg("keg-format", "--check"),
        await timed(() => project.prettier(["--check", ...workload.paths])),
      ];
      assert.deepEqual(steady(check), steady(own));
      add("`keg-format --check`, nothing changed", check);
      add("prettier", own);
    }
    edit(project, workload.leaf);
    await keg();
    const files = fs
      .readdirSync(project.path(workload.paths[0]), { recursive: true })
      .filter((name) => /\.[jt]s$/.test(name))
      .sort();
    for (const name of files.filter((_, index) => index % STRIDE === 0)) {
      edit(project, join(workload.paths[0], name));
      add("any file changed", await keg());
    }
    return samples;
  });
}

function runsTable(typedTimes, untypedTimes) {
  const rows = [
    "first run",
    "nothing changed",
    "a body changed, in a file that few import",
    "any file changed",
    "nothing changed, after `keg stop`",
    "`keg-format --check`, nothing changed",
  ];
  const both = (cell) => [typedTimes, untypedTimes].map(cell);
  const versus = (row, other) => (samples) =>
    `${samples.describe(row, "")}, ${(samples.median(other, "") / samples.median(row, "")).toFixed(2)}×`;
  return table(
    ["whole runs, ms", "typed", "untyped"],
    [
      ["`eslint`", ...both((samples) => samples.describe("eslint", ""))],
      ["`eslint --concurrency auto`", ...both((samples) => samples.describe("auto", ""))],
      ["`eslint --cache`, nothing changed", ...both((samples) => samples.describe("cache", ""))],
      ["`prettier --check`", ...both((samples) => samples.describe("prettier", ""))],
      ...rows.map((row) => [
        row,
        ...both(versus(row, row.includes("format") ? "prettier" : "eslint")),
      ]),
      ["nothing changed, against `--cache`", ...both(versus("nothing changed", "cache"))],
    ],
  );
}

function growthRow(copies) {
  const fill = (project) => {
    typed.fill(project);
    for (let copy = 1; copy < copies; copy++)
      fs.cpSync(project.path("src/internal"), project.path(`src/copy${copy}`), { recursive: true });
  };
  return withWorkspace({ ...TYPED, fill }, async (project, keg) => {
    const samples = new Samples();
    await keg();
    const { bytes } = (await project.status()).cache;
    for (let run = 0; run < 5; run++) samples.add("same", "", (await keg()).milliseconds);
    for (let run = 0; run < 3; run++) {
      edit(project, TYPED.leaf);
      samples.add("edit", "", (await keg()).milliseconds);
    }
    const files = fs
      .readdirSync(project.path("src"), { recursive: true })
      .filter((name) => name.endsWith(".ts"));
    return [
      `${files.length} files`,
      samples.describe("same", ""),
      samples.describe("edit", ""),
      round(bytes / 2 ** 20),
    ];
  });
}

/** The editor's side is a client of the socket, which asks as often as someone who types in bursts. */
function meanwhileRow() {
  return withWorkspace(TYPED, async (project) => {
    const samples = new Samples();
    async function lint(row) {
      await sleep(600);
      const start = performance.now();
      await project.lint(typed.file, `${project.read(typed.file)}${newLine()}\n`);
      samples.add(row, "", performance.now() - start);
    }
    for (let index = 0; index < 30; index++) await lint(index < 10 ? "warming" : "alone");
    let isRunning = true;
    void project.bin("keg-lint", TYPED.paths).then(() => (isRunning = false));
    while (isRunning) await lint("meanwhile");
    const factor = samples.median("meanwhile", "") / samples.median("alone", "");
    return [
      "an editor's typed lint",
      samples.describe("alone", ""),
      `${samples.describe("meanwhile", "")}, ${factor.toFixed(2)}×`,
    ];
  });
}

export async function projectTable() {
  return runsTable(await measureRuns(TYPED), await measureRuns(UNTYPED));
}

export async function growthTable() {
  const growth = table(
    ["typed, ms", "nothing changed", "a body changed", "the store, MiB"],
    [await growthRow(1), await growthRow(10)],
  );
  return `${growth}\n\n${table(["ms", "alone", "during a first run"], [await meanwhileRow()])}`;
}
