// Each caller's own environment and Node.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { createProject, flat } from "../support/project";

const strictIf = (condition) => `module.exports = [{ rules: { semi: ${condition} ? 2 : 0 } }];`;
const COPYING_PACKAGE = {
  "eslint.config.js": strictIf('require("settings").STRICT'),
  "node_modules/settings/index.js": "module.exports = { ...process.env };",
};

for (const [how, files] of Object.entries({
  "by name": { "eslint.config.js": strictIf("process.env.STRICT") },
  "with Object.hasOwn": { "eslint.config.js": strictIf('Object.hasOwn(process.env, "STRICT")') },
  "from a package's copy of them all": COPYING_PACKAGE,
})) {
  test(`a variable that is read ${how} is each caller's own`, async (t) => {
    const project = createProject(t, files);
    for (const STRICT of [undefined, "1", undefined, "1"]) {
      const expected = STRICT ? ["semi"] : [];
      assert.deepEqual(await project.lint("a.js", "f()", { env: { STRICT } }), expected);
    }
    assert.equal((await project.workers()).length, 2);
  });
}

test("callers that differ at once, from cold, each get their own answer", async (t) => {
  const project = createProject(t, { "eslint.config.js": strictIf("process.env.STRICT") });
  await project.workers();
  const values = ["1", undefined, "1", undefined];
  assert.deepEqual(
    await Promise.all(values.map((STRICT) => project.lint("a.js", "f()", { env: { STRICT } }))),
    values.map((STRICT) => (STRICT ? ["semi"] : [])),
  );
});

test("callers share a worker when nothing reads the variables that they differ in", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": `require("eslint-plugin-vue"); require("typescript-eslint");
      module.exports = [{ plugins: { prettier: require("eslint-plugin-prettier") },
        rules: { "prettier/prettier": 2 } }]`,
    ".prettierrc": "{}",
  });
  for (const env of [{ MINE: "1" }, { MINE: "2" }, { YOURS: "1" }]) {
    assert.equal(await project.fix("a.js", "f( 1 )", { env }), "f(1);\n");
  }
  assert.equal((await project.workers()).length, 2);
});

test("terminals share a worker even where a package copies all variables", async (t) => {
  const project = createProject(t, COPYING_PACKAGE);
  for (const id of ["1", "2"]) {
    const names = ["TMUX_PANE", "WINDOWID", "SSH_TTY", "KITTY_WINDOW_ID", "NVIM", "OLDPWD"];
    await project.lint("a.js", "", { env: Object.fromEntries(names.map((name) => [name, id])) });
  }
  assert.equal((await project.workers()).length, 1);
});

const reportingConfig = (expression) => `module.exports = [{ rules: { "x/r": 2 }, plugins: { x: {
  rules: { r: { create: (c) => ({ Program: (node) => c.report({ node, message: ${expression} }) }) } },
} } }];`;

test("PWD is the directory that the tool runs in, wherever its callers are", async (t) => {
  const project = createProject(t, { "eslint.config.js": reportingConfig("process.env.PWD") });
  for (const name of ["a", "b"]) {
    const [{ message }] = await project.problems("a.js", name, {
      env: { PWD: project.path(name) },
    });
    assert.equal(message, project.root);
  }
});

test("a caller's preload is found from the project", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": strictIf("globalThis.isStrict"),
    "preload.js": "globalThis.isStrict = true;",
  });
  const env = { NODE_OPTIONS: "--require ./preload.js" };
  assert.deepEqual(await project.lint("a.js", "f()", { env }), ["semi"]);
});

test("each caller gets its own Node", async (t) => {
  const project = createProject(t, { "eslint.config.js": reportingConfig("process.execPath") });
  const other = project.path("../bin/node");
  fs.mkdirSync(project.path("../bin"));
  fs.copyFileSync(process.execPath, other, fs.constants.COPYFILE_FICLONE);
  // Some builds find their shared libraries beside their own directory.
  project.link("../lib", join(process.execPath, "../../lib"));
  for (const node of [process.execPath, other, process.execPath]) {
    assert.equal((await project.problems("a.js", "", { node }))[0].message, node);
  }
});

test("keg works with an empty PATH", async (t) => {
  const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }) });
  const result = await project.bin("keg-fix", ["a.js"], { input: "f()", env: { PATH: "" } });
  assert.deepEqual(result, { code: 0, stdout: "f();", stderr: "" });
});
