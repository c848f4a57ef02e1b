"use strict";
// npm test and npm run test:full [-- FILE... | --editors | --no-editors], and npm run soak.
// Each installs what it needs first.
const { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const { root, run, installPrograms, installToolchains, build } = require("../scripts/prepare");

function testFilesIn(directory) {
  return readdirSync(join(root, directory), { withFileTypes: true }).flatMap((entry) => {
    const path = `${directory}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === "toolchains" ? [] : testFilesIn(path);
    return path.endsWith(".test.ts") ? [path] : [];
  });
}

const usesEditor = (file) =>
  /support\/editor"|NVIM_CURRENT/.test(readFileSync(join(root, file), "utf8"));

function filesFor(argument) {
  if (argument === "--editors") return testFilesIn("test").filter(usesEditor);
  if (argument === "--no-editors") return testFilesIn("test").filter((file) => !usesEditor(file));
  return [argument];
}

/** Tests list there the directories that must last longer than they do. */
function removeLeftoversAtExit(directory) {
  const list = join(directory, "list");
  writeFileSync(list, directory + "\n");
  process.env.KEG_TEST_LEFTOVERS = list;
  process.on("exit", () => {
    for (const path of readFileSync(list, "utf8").trimEnd().split("\n")) {
      rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    }
  });
}

function runTests(args) {
  const all = testFilesIn("test");
  const files = args.length > 0 ? args.flatMap(filesFor) : all;
  const directory = mkdtempSync(join(tmpdir(), "keg-tests-"));
  // Through a file, so that it comes after all that the other reporter prints.
  const leftOut = join(directory, "left-out");
  writeFileSync(leftOut, "");
  process.on("exit", () => {
    process.stdout.write(readFileSync(leftOut));
    const others = all.filter((file) => !files.includes(file));
    if (others.length > 0)
      console.log(`\nLeft out: ${others.length} test files that were not asked for`);
  });
  removeLeftoversAtExit(directory);
  run(process.execPath, [
    ...["--require", "tsx/cjs", "--test"],
    ...["--test-reporter=spec", "--test-reporter-destination=stdout"],
    ...["--test-reporter=./test/support/left-out.js", `--test-reporter-destination=${leftOut}`],
    `--test-concurrency=${process.env.KEG_JOBS ?? 4}`,
    `--test-timeout=${(process.env.KEG_TIER === "full" ? 90 : 15) * 60_000}`,
    ...files,
  ]);
}

async function main(args) {
  const isSoak = args[0] === "--soak";
  const toolchains = installToolchains();
  if (!isSoak) installPrograms();
  build();
  await toolchains;

  if (isSoak) run(process.execPath, ["--import", "tsx", "test/soak.ts", ...args.slice(1)]);
  else runTests(args);
}

main(process.argv.slice(2));
