"use strict";
// npm test [-- FILE...] and npm run soak. Each installs what it needs first.
const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { root, run, installPrograms, installPackages, build } = require("../scripts/prepare");

function testFilesIn(directory) {
  return readdirSync(join(root, directory), { withFileTypes: true }).flatMap((entry) => {
    const path = `${directory}/${entry.name}`;
    if (entry.isDirectory()) return entry.name === "toolchains" ? [] : testFilesIn(path);
    return path.endsWith(".test.ts") ? [path] : [];
  });
}

const args = process.argv.slice(2);
const isSoak = args[0] === "--soak";

if (!isSoak) installPrograms();
build();
for (const name of readdirSync(join(root, "test/toolchains"))) {
  installPackages(`test/toolchains/${name}`);
}

if (isSoak) {
  run(process.execPath, ["--import", "tsx", "test/soak.ts", ...args.slice(1)]);
} else {
  const files = args.length > 0 ? args : testFilesIn("test");
  const flags = ["--test", "--test-reporter=spec", "--test-concurrency=3", "--test-timeout=480000"];
  run(process.execPath, ["--import", "tsx", ...flags, ...files]);
}
