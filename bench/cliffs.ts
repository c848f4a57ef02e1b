// Whole-project work at one size and at ten times that size, beside the project's own command.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { waitFor } from "../test/support/project";
import { memoryOf, processesWith, timed, untilQuiet } from "./machine";
import { Samples, round, table } from "./samples";
import { createWorkspace } from "./workloads";

const ROUNDS = Number(process.env.ROUNDS ?? 3);
/** All sizes are multiplied by this. */
const SCALE = Number(process.env.SCALE ?? 1);
const EDITS = 5;
const FILES_IN_DIRECTORY = 20;

const CONFIG = `const js = require("@eslint/js");
module.exports = [
  { ignores: ["**/eslint.config.js", "target", "dist"] },
  js.configs.recommended,
  { rules: { semi: "error" } },
];
`;

let lastEdit = 0;

/** A text that no tool has seen yet. */
const source = (hasProblem) =>
  `export function f(a, b) {\n  const c = a + b * ${++lastEdit};\n  return c > 1 ? [a] : { b }${hasProblem ? "" : ";"}\n}\n`;

/** One file in every `spacing` has a problem, which has a fix. */
function writeSources(project, top, count, spacing = 100) {
  for (let index = 0; index < count; index++) {
    const directory = Math.floor(index / FILES_IN_DIRECTORY);
    const name = `${top}/d${Math.floor(directory / 50)}/d${directory}/f${index}.js`;
    project.write(name, source(index % spacing === 0));
  }
}

async function withProject(fill, measure) {
  const project = createWorkspace({ fill });
  project.env.KEG_AUDIT = "0";
  try {
    // A file that has changed in the last two seconds is hashed at each check.
    await sleep(2000);
    return await measure(project, new Samples());
  } finally {
    await project.dispose();
  }
}

/** Adds the peak memory of all the project's processes together, and that of the largest. */
async function withMemory(project, action) {
  const peak = { all: 0, largest: 0 };
  const timer = setInterval(() => {
    const processes = processesWith(`XDG_RUNTIME_DIR=${project.runtime}`);
    const sizes = processes.map((each) => memoryOf([each]));
    peak.all = Math.max(
      peak.all,
      sizes.reduce((a, b) => a + b, 0),
    );
    peak.largest = Math.max(peak.largest, ...sizes);
  }, 500);
  return { ...(await timed(action).finally(() => clearInterval(timer))), peak };
}

async function forget(project) {
  await project.bin("keg", ["stop"]);
  await project.bin("keg", ["cache", "clear"]);
}

const printed = ({ code, stdout, stderr }) => [code, stdout, stderr];

/** Each cell has keg's figure, and how many times better or, for memory, larger that is. */
function cellsOf(samples) {
  const median = (row) => samples.median(row, "");
  const withFactor = (row, factor) => `${round(median(row))}, ${factor.toFixed(2)}×`;
  return {
    plain: (row) => round(median(row)),
    faster: (row, other) => withFactor(row, median(other) / median(row)),
    larger: (row, other) => withFactor(row, median(row) / median(other)),
  };
}

function measureFiles(count) {
  const fill = (project) => {
    project.write("eslint.config.js", CONFIG);
    writeSources(project, "src", count);
  };
  return withProject(fill, async (project, samples) => {
    const add = (row, result) => (samples.add(row, "", result.milliseconds), result);
    const keg = (...flags) => project.bin("keg-lint", [...flags, "."]);
    for (let index = 0; index < ROUNDS; index++) {
      await forget(project);
      add("auto", await timed(() => project.eslint(["--concurrency", "auto", "."])));
      const own = add("eslint", await withMemory(project, () => project.eslint(["."])));
      const first = add("first", await withMemory(project, keg));
      assert.deepEqual(printed(first), printed(own));
      samples.add("own memory", "", own.peak.all);
      samples.add("worker's memory", "", first.peak.largest);
      samples.add("memory", "", first.peak.all);
      for (let edit = 0; edit < EDITS; edit++) {
        project.write("src/d0/d0/f1.js", source(edit % 2 === 0));
        add("edit", await timed(keg));
      }

      await forget(project);
      for (const [row, run] of [
        ["own fix", () => project.eslint(["--fix", "."])],
        ["fix", () => keg("--fix")],
      ]) {
        writeSources(project, "src", count, 10);
        await sleep(2000);
        assert.deepEqual(printed(add(row, await timed(run))), [0, "", ""]);
      }
      writeSources(project, "src", index + 1 < ROUNDS ? count : 0);
    }
    const { plain, faster, larger } = cellsOf(samples);
    return {
      "`eslint .`": plain("eslint"),
      "`eslint --concurrency auto .`": plain("auto"),
      "first run": faster("first", "eslint"),
      "a run after one edit": faster("edit", "eslint"),
      "`eslint --fix .`, a tenth of the files to fix": plain("own fix"),
      "first run with `--fix`": faster("fix", "own fix"),
      "`eslint .`, MiB": plain("own memory"),
      "first run, the worker's MiB": larger("worker's memory", "own memory"),
      "first run, MiB with the daemon and the command": larger("memory", "own memory"),
    };
  });
}

/** Makes the requests of a live `:KegLint`, and gives an object with its latest state. */
function followList(project) {
  const [live, paths] = [{ passes: 0 }, [project.root]];
  const stopping = new AbortController();
  const ask = async (request) =>
    (await project.request({ ...request, paths, signal: AbortSignal.any([stopping.signal]) }))
      .result;
  const following = (async () => {
    let since;
    while (!stopping.signal.aborted) {
      since = await ask({ command: "watch", since, directories: live.result?.directories });
      if (stopping.signal.aborted) return;
      live.result = await ask({ command: "lint-paths" });
      live.passes++;
    }
  })();
  project.cleanups.push(() => (stopping.abort(), following));
  return live;
}

/** Times each edit of a file until `countOf` gives the new number of problems. */
async function timeEdits(project, file, countOf, onTime) {
  await waitFor(countOf, "the first pass", 600);
  for (let edit = 0; edit < EDITS + 1; edit++) {
    await sleep(300);
    const before = countOf();
    const { milliseconds } = await timed(() => {
      project.write(file, source(edit % 2 === 0));
      return waitFor(() => countOf() !== before);
    });
    onTime(milliseconds, edit);
  }
}

function measurePackages(count) {
  const fill = (project) => {
    project.write("eslint.config.js", CONFIG);
    for (let index = 0; index < count; index++) {
      project.write({ [`p${index}/package.json`]: "{}", [`p${index}/eslint.config.js`]: CONFIG });
      writeSources(project, `p${index}/src`, FILES_IN_DIRECTORY);
    }
  };
  return withProject(fill, async (project, samples) => {
    for (let index = 0; index < 3; index++)
      samples.add("eslint", "", (await timed(() => project.eslint(["."]))).milliseconds);
    const start = performance.now();
    const live = followList(project);
    await waitFor(() => live.result, "the first list", 600);
    samples.add("first", "", performance.now() - start);
    // With many packages, the first one's worker has made way for others by now.
    const onTime = (time, edit) => samples.add(edit ? "later" : "save", "", time);
    await timeEdits(project, "p0/src/d0/d0/f1.js", () => live.result?.items.length, onTime);
    const { plain, faster } = cellsOf(samples);
    return {
      "`eslint .`": plain("eslint"),
      "the first list": faster("first", "eslint"),
      "from a save to the live list": faster("save", "eslint"),
      "from the next saves there": faster("later", "eslint"),
    };
  });
}

function measureIgnored(count) {
  const fill = (project) => {
    project.write({ "eslint.config.js": CONFIG, ".gitignore": "target\ndist\n", "dist/a.js": "" });
    writeSources(project, "src", FILES_IN_DIRECTORY);
    writeSources(project, "target", count);
  };
  const file = "src/d0/d0/f1.js";
  return withProject(fill, async (project, samples) => {
    const watching = project.bin("keg-lint", ["--watch", "."]);
    let problems;
    watching.child.stdout.on("data", (text) => (problems = /\d+ problem/.exec(text)?.[0]));
    await timeEdits(
      project,
      file,
      () => problems,
      (time) => samples.add("watch", "", time),
    );
    watching.child.kill();
    await watching;

    const live = followList(project);
    const countOf = () => live.result?.items.length;
    await timeEdits(project, file, countOf, (time) => samples.add("list", "", time));
    await untilQuiet();
    const { passes } = live;
    for (let index = 0; index < 50; index++) {
      project.write(`dist/f${index}.js`, source());
      await sleep(40);
    }
    await untilQuiet();
    const { plain } = cellsOf(samples);
    return {
      "from a save to the report of `--watch`": plain("watch"),
      "from a save to the live list": plain("list"),
      "passes while a build writes to `dist/`": String(live.passes - passes),
    };
  });
}

async function tableOf(title, sizes, measure) {
  const [counts, columns] = [sizes.map((size) => Math.ceil(size * SCALE)), []];
  for (const count of counts) columns.push(await measure(count));
  return table(
    [title, ...counts.map((count) => count.toLocaleString("en"))],
    Object.keys(columns[0]).map((row) => [row, ...columns.map((column) => column[row])]),
  );
}

export async function cliffsTable() {
  return [
    await tableOf("small files, ms", [2000, 20_000], measureFiles),
    await tableOf("packages with a config each, ms", [3, 30], measurePackages),
    await tableOf("ignored files, ms", [0, 4000, 40_000], measureIgnored),
  ].join("\n\n");
}
