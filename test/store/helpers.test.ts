import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, isRunning, waitFor } from "../support/project";
import { DECLARED } from "./support";

const COUNT = 200;

/** The first half is slow until `go` has a text, and its last file waits for that. Nothing is read. */
const CONFIG = `const fs = require("fs");
const go = fs.openSync(process.env.HOME + "/go", "a");
const pause = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
function create({ filename }) {
  const index = Number(/(\\d+)\\.js$/.exec(filename)[1]) - 1000;
  fs.appendFileSync(process.env.HOME + "/linted", process.pid + "\\n");
  if (index < ${COUNT / 2} && !fs.fstatSync(go).size) pause();
  while (index === ${COUNT / 2 - 1} && !fs.fstatSync(go).size) pause();
  return {};
}
module.exports = [{ plugins: { my: { rules: { it: { create } } } }, rules: { "my/it": 2, semi: 2 } }];`;

test("a long run takes a part of its answers from a helper, where there are cores to spare", async (t) => {
  const names = Array.from({ length: COUNT }, (_, index) => `src/${1000 + index}.js`);
  const files = Object.fromEntries(names.map((name, index) => [name, index % 3 ? "" : "f()"]));
  const project = createProject(t, { ...DECLARED, ...files, "eslint.config.js": CONFIG });
  project.write("../linted", "");
  project.env.KEG_PRIVATE_CORES = "4";
  const pids = () => project.read("../linted").split("\n").filter(Boolean).map(Number);

  const running = project.bin("keg-lint", ["src"]);
  const helper = await waitFor(() => pids().find((pid, _, [first]) => pid !== first));
  await waitFor(() => !isRunning(helper));
  project.write("../go", "now");
  const result = await running;
  assert.equal(pids().filter((pid) => pid === helper).length, COUNT / 2);
  assert.equal(pids().length, COUNT);
  assert.deepEqual(result, await project.eslint(["src"]));
  // The helper's own report, on half the files, must not have been stored.
  assert.deepEqual(await project.bin("keg-lint", ["src"]), result);
});
