"use strict";
// npm test [-- FILE... | --editors | --no-editors] and npm run soak. Each installs what it needs first.
const { readFileSync, readdirSync } = require("node:fs");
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

function main(args) {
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
    run(process.execPath, ["--require", "tsx/cjs", ...flags, ...files]);
  }
}

main(process.argv.slice(2));
