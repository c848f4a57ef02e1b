import assert from "node:assert/strict";
import fs from "node:fs";
import { basename } from "node:path";
import { test } from "node:test";
import { memoryOf, processesOf } from "../support/processes";
import { createProject, flat, toolchain, waitFor } from "../support/project";
import { fullTier } from "../support/tiers";

const configs = (names) =>
  Object.fromEntries(names.map((name) => [`${name}/eslint.config.js`, flat({ semi: 2 })]));

/** The workers' directories, once no process is left but them, the daemon and its reaper. */
async function served(project) {
  const { workers } = await waitFor(async () => {
    const { result } = await project.request({ command: "status" });
    return processesOf(result.pid).length === result.workers.length + 2 && result;
  });
  return workers.map(({ directory }) => basename(directory)).sort();
}

test("KEG_MAX_WORKERS evicts the least recently used worker", async (t) => {
  const project = createProject(t, configs(["a", "b", "c"]));
  project.env.KEG_MAX_WORKERS = "2";
  for (const name of ["a", "b", "a", "c"]) await project.lint(`${name}/x.js`, "");
  assert.deepEqual(await served(project), ["a", "c"]);
  assert.deepEqual(await project.lint("b/x.js", "f()"), ["semi"]);
  assert.deepEqual(await served(project), ["b", "c"]);
});

test("KEG_MAX_MEMORY evicts all but the latest worker, if it must", async (t) => {
  const project = createProject(t, configs(["a", "b"]));
  project.env.KEG_MAX_MEMORY = "1";
  for (const name of ["a", "b"]) await project.lint(`${name}/x.js`, "");
  assert.deepEqual(await served(project), ["b"]);
});

test("a worker that nobody uses ends while others are at work", async (t) => {
  const project = createProject(t, configs(["a", "b"]));
  project.env.KEG_IDLE = "0.03";
  await project.lint("a/x.js", "");
  const { result: before } = await project.request({ command: "status" });
  const after = await waitFor(async () => {
    await project.lint("b/x.js", "");
    const { result } = await project.request({ command: "status" });
    return result.workers.length === 1 && result;
  });
  assert.deepEqual([after.pid, after.workers[0].directory], [before.pid, project.path("b")]);
});

test("30 reloads leave memory where 3 did", fullTier(), async (t) => {
  const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }) }, null);
  const install = (version) =>
    project.write({
      "node_modules/eslint/package.json": { name: "eslint", version },
      "node_modules/eslint/index.js": `module.exports = require(${JSON.stringify(toolchain("current", "eslint"))})`,
    });
  const rename = (from, to) => fs.renameSync(project.path(from), project.path(to));
  const changes = [
    (round) => install(`10.0.${round}`),
    (round) => project.write("package.json", { version: `1.0.${round}` }),
    (round) =>
      round % 2
        ? rename("eslint.config.cjs", "eslint.config.js")
        : rename("eslint.config.js", "eslint.config.cjs"),
  ];
  const memory = [];
  for (let round = 0; round < 30; round++) {
    changes[round % 3](round);
    assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
    if (round !== 2 && round !== 29) continue;
    await waitFor(async () => (await served(project)).length === 1);
    memory.push(memoryOf((await project.status()).pid));
  }
  assert.ok(memory[1] < memory[0] * 1.3, `${memory.join(" and ")} MiB`);
});
