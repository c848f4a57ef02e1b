// What counts as a change around a config: variables, scratch files, directories and its own writes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat, waitFor } from "../support/project";
import { reporting, said } from "./reporting";

test("a project that is named like a compiler's cache is no cache", async (t) => {
  const project = createProject(t, {}, null);
  project.install("current", undefined, "..");
  for (const name of ["tsx-demo", "jiti"]) {
    const env = { TMPDIR: project.root };
    for (const semi of [2, 0]) {
      project.write(`${name}/eslint.config.ts`, `export default [{ rules: { semi: ${semi} } }];`);
      assert.deepEqual(await project.lint(`${name}/a.js`, "f()", { env }), semi ? ["semi"] : []);
    }
  }
});

test("the variables can be cloned, and a clone is each caller's own", async (t) => {
  const clones = [
    "structuredClone(process.env)",
    "structuredClone({ all: [process.env] }).all[0]",
    "require('v8').deserialize(require('v8').serialize(process.env))",
  ];
  const project = createProject(t, {
    "eslint.config.js": reporting(`[${clones}].map((env) => env.MINE)`),
  });
  assert.equal(await said(project), "is ,,");
  assert.equal(await said(project, { env: { MINE: "1" } }), "is 1,1,1");
});

test("a variable that a package finds by its name's start is each caller's own", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": reporting('require("search")'),
    "node_modules/search/index.js":
      'module.exports = Object.keys(process.env).filter((name) => name.startsWith("MY_"));',
  });
  assert.equal(await said(project), "is ");
  assert.equal(await said(project, { env: { MY_A: "1" } }), "is MY_A");
});

test("a config that asks whether it is in an editor is told, and two editors share a worker", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": reporting("[process.env.VIM, process.env.NVIM].map(Boolean)"),
  });
  for (const [env, expected] of [
    [{ VIM: "/vim" }, "true,false"],
    [{}, "false,false"],
    [{ NVIM: "/one" }, "false,true"],
    [{ NVIM: "/two", TERM: "other", TMUX_PANE: "%2" }, "false,true"],
  ]) {
    assert.equal(await said(project, { env }), `is ${expected}`);
  }
  assert.equal((await project.workers()).length, 3);
});

test("an editor's scratch files are no part of a directory, and keg doctor says what was", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": reporting('require("eslint-plugin-lister")()'),
    "node_modules/eslint-plugin-lister/index.js":
      'module.exports = () => require("fs").readdirSync("data").length;',
    "data/a.js": "",
  });
  await said(project);
  const workers = await project.workers();
  const scratch = [".a.js.swp", ".a.js.swo", "a.js~", ".a.js.un~", "4913"];
  for (const name of scratch) project.write(`data/${name}`, "");
  await said(project);
  assert.deepEqual(await project.workers(), workers);

  project.write("data/b.js", "");
  await said(project);
  const { stdout } = await project.bin("keg", ["doctor", "a.js"]);
  assert.match(
    stdout,
    /ESLint: data changed, which eslint-plugin-lister had read\. Reloading the setup took \d/,
  );
});

test("a directory that goes and comes back is watched again", async (t) => {
  const project = createProject(
    t,
    {
      "eslint.config.js": `${flat({})} module.exports.push({ plugins: { i: require("eslint-plugin-import") },
      languageOptions: { parserOptions: { sourceType: "module", ecmaVersion: 2022 } }, rules: { "i/named": 2 } });`,
      "a.js": 'import { b } from "./lib/deep/b.js";',
      "lib/deep/b.js": "export const b = 1;",
    },
    "eslint9",
  );
  const socket = await project.connect();
  t.after(() => socket.destroy());
  let events = 0;
  socket.on("data", (chunk) => (events += String(chunk).split('"changed"').length - 1));
  socket.write('{"v":1,"id":1,"command":"subscribe"}\n');
  for (const change of [
    { lib: null },
    { "lib/deep/b.js": "export const b = 2;" },
    { "lib/deep/b.js": "" },
  ]) {
    // The second of these is answered after the watchers for the first have started.
    for (let turn = 0; turn < 2; turn++) await project.lint("a.js");
    const before = events;
    project.write(change);
    await waitFor(() => events > before, JSON.stringify(change));
  }
});

for (const [who, write] of Object.entries({
  "the config itself": 'fs.writeFileSync("stamp", String(Math.random()))',
  "a command of the config": 'require("child_process").execSync("echo x >> stamp")',
})) {
  test(`a file that ${who} rewrites sets off no lints without end`, async (t) => {
    const project = createProject(t, {
      "eslint.config.js": reporting(`(fs.readFileSync("stamp"), ${write}, 1)`),
      stamp: "",
    });
    const socket = await project.connect();
    t.after(() => socket.destroy());
    let received = "";
    socket.on("data", (chunk) => (received += chunk));
    const eventsSoFar = async (id) => {
      socket.write(`{"v":1,"id":${id},"command":"subscribe"}\n`);
      await waitFor(() => received.includes(`"id":${id},`));
      return received.split('"changed"').length - 1;
    };
    // As an editor would, it lints again for as long as the last lint has brought news.
    let round = 1;
    let events;
    await said(project);
    do {
      events = await eventsSoFar(++round * 2);
      await said(project);
    } while ((await eventsSoFar(round * 2 + 1)) > events && round < 10);
    assert.ok(round < 10);
  });
}
