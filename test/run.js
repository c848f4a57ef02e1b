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
function removeLeftoversAtExit() {
  const directory = mkdtempSync(join(tmpdir(), "keg-leftovers-"));
  const list = join(directory, "list");
  writeFileSync(list, directory + "\n");
  process.env.KEG_TEST_LEFTOVERS = list;
  process.on("exit", () => {
    for (const path of readFileSync(list, "utf8").trimEnd().split("\n")) {
      rmSync(path, { recursive: true, force: true, maxRetries: 3 });
    }
  });
}

function main(args) {
  if (args[0] === "--full") {
    process.env.KEG_TIER = "full";
    args.shift();
  }
  const isSoak = args[0] === "--soak";
  if (!isSoak) installPrograms();
  build();
  installToolchains();

  if (isSoak) {
    run(process.execPath, ["--import", "tsx", "test/soak.ts", ...args.slice(1)]);
  } else {
    const files = args.length > 0 ? args.flatMap(filesFor) : testFilesIn("test");
    const flags = [
      "--test",
      "--test-reporter=spec",
      `--test-concurrency=${process.env.KEG_JOBS ?? 3}`,
      "--test-timeout=900000",
    ];
    removeLeftoversAtExit();
    run(process.execPath, ["--require", "tsx/cjs", ...flags, ...files]);
  }
}

main(process.argv.slice(2));
