import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";

export const repository = path.resolve(__dirname, "../..");

export const toolchains = [
  { major: 8, directory: "eslint8" },
  { major: 9, directory: "eslint9" },
  { major: 10, directory: "current" },
].map(({ major, directory }) => {
  const modules = path.join(repository, "test/toolchains", directory, "node_modules");
  return { major, modules, require: createRequire(path.join(modules, "../index.js")) };
});

const temporaries = [];
process.on("exit", () => {
  for (const directory of temporaries) fs.rmSync(directory, { recursive: true, force: true });
});

export function temporaryDirectory() {
  const directory = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "keg-rules-")));
  temporaries.push(directory);
  return directory;
}

export function write(root, files) {
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
}

export function link(root, modules, names) {
  for (const name of names) {
    const target = path.join(root, "node_modules", name);
    fs.mkdirSync(path.dirname(target), { recursive: true });
    fs.symlinkSync(path.join(modules, name), target);
  }
}

/** A project that has the toolchain's ESLint and nothing of keg. */
export function createProject(toolchain, files = {}) {
  const root = temporaryDirectory();
  link(root, toolchain.modules, ["eslint"]);
  write(root, files);
  return root;
}

export function run(cwd, command, args) {
  // With this variable, a test runner that we start would report to ours, and always exit with 0.
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  return { status, stdout, output: stdout + stderr };
}

export function succeed(cwd, command, args) {
  const { status, stdout, output } = run(cwd, command, args);
  assert.equal(status, 0, output);
  return stdout;
}

export const node = process.execPath;
export const tsx = path.join(repository, "node_modules/tsx/dist/cli.mjs");
export const tsc = path.join(repository, "node_modules/typescript/bin/tsc");

/** Runs the project's ESLint as a teammate would, and returns the results for one file. */
export function lint(root, ...args) {
  const eslint = "node_modules/eslint/bin/eslint.js";
  const { status, stdout, output } = run(root, node, [eslint, "--format=json", ...args]);
  assert.notEqual(status, 2, output);
  return JSON.parse(stdout)[0];
}
