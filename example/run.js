"use strict";
// Lints and fixes a copy of example/project in real Vim, and prints what happened.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { join } = require("node:path");
const { root, aleDirectory, run, installPrograms } = require("../scripts/prepare");

installPrograms(["vim", "vim-ale"]);
run(process.execPath, ["setup/install.js"]);

const cwd = fs.mkdtempSync("/tmp/keg-example-");
const env = { ...process.env, ALE_DIR: aleDirectory, XDG_RUNTIME_DIR: cwd };
const original = fs.readFileSync(join(__dirname, "project/cart.js"), "utf8");
try {
  fs.cpSync(join(__dirname, "project"), cwd, { recursive: true });
  const args = ["-u", join(__dirname, "session.vim"), "-i", "NONE", "-es", "cart.js"];
  spawnSync("vim", [...args, "-c", "call RunExample()"], { cwd, env, timeout: 120_000 });
  console.log(fs.readFileSync(join(cwd, "report.txt"), "utf8").trimEnd());
  if (fs.readFileSync(join(cwd, "cart.js"), "utf8") === original) process.exitCode = 1;
} finally {
  spawnSync(process.execPath, [join(root, "bin/keg"), "stop"], { env });
  fs.rmSync(cwd, { recursive: true, force: true });
}
