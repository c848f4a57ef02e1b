// What a written file is left as, and which files are not written.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { addGate } from "../support/gate";
import { tsconfig, typedConfig } from "../support/typed";
import { ROOT, createProject, flat, run, waitFor } from "../support/project";

const SETUP = { "eslint.config.js": flat({ semi: 2 }), ".prettierrc": "{}" };
const LATIN1 = Buffer.from("// caf\xe9\nf()\n", "latin1");
const needsRoot = { skip: process.getuid() !== 0 && "only root can act as other users" };

const inShell = (project, setting, command, ...args) =>
  run(
    "/bin/sh",
    ["-c", `${setting}; exec "$@"`, "sh", "node", join(ROOT, "bin", command), ...args],
    {
      cwd: project.root,
      env: project.env,
    },
  );

for (const [title, command, env] of [
  ["--fix", ["keg-lint", "--fix"]],
  ["--fix in threads", ["keg-lint", "--fix", "--concurrency=2"]],
  ["a cold --fix", ["keg-lint", "--fix"], { TIMING: "1" }],
  ["--write", ["keg-format", "--write", "--cache"]],
  ["an experimental --write", ["keg-format", "--write", "--experimental-cli", "--no-cache"]],
]) {
  test(`${title} keeps modes and links, and passes over bytes that it would lose`, async (t) => {
    const sources = { "mode.js": "f()\n", "hard.js": "f()\n", "real/soft.js": "f()\n" };
    const project = createProject(t, { ...SETUP, ...sources, "latin.js": LATIN1 });
    fs.chmodSync(project.path("mode.js"), 0o751);
    fs.linkSync(project.path("hard.js"), project.path("hard-too.js"));
    // Prettier refuses a link to a file, but not a file in a linked directory.
    const soft = command[0] === "keg-lint" ? "soft.js" : "real/soft.js";
    project.link("soft.js", "real/soft.js");
    const [name, ...flags] = command;
    const args = [...flags, "mode.js", "latin.js", "hard.js", "hard-too.js", soft];

    for (let round = 0; round < 2; round++) {
      const { code, stderr } = await project.bin(name, args, { env });
      assert.equal(code, 2);
      assert.deepEqual(stderr.match(/\S+ was not written.*/g), [
        "latin.js was not written: it is not valid UTF-8.",
      ]);
    }
    assert.deepEqual(project.read("latin.js", null), LATIN1);
    for (const each of [...Object.keys(sources), "hard-too.js"]) {
      assert.equal(project.read(each), "f();\n", each);
    }
    assert.equal(fs.statSync(project.path("mode.js")).mode & 0o777, 0o751);
    assert.equal(fs.statSync(project.path("hard.js")).nlink, 2);
    assert.ok(fs.lstatSync(project.path("soft.js")).isSymbolicLink());
  });
}

for (const [title, env] of [["warm"], ["cold", { TIMING: "1" }]]) {
  test(`a file that is saved during a ${title} --fix keeps what was saved`, async (t) => {
    const project = createProject(t, { "a.js": "f()\n", "b.js": "g()\n" });
    const gate = addGate(project);
    gate.close();
    const fixing = project.bin("keg-lint", ["--fix", "a.js"], { env });
    await waitFor(gate.isReached);
    project.write("a.js", "h()\n");
    gate.open();
    const { code, stderr } = await fixing;
    assert.deepEqual([code, project.read("a.js")], [2, "h()\n"]);
    assert.match(stderr, /a\.js was not written: it has changed on disk since it was read/);
  });
}

test("a report has its caller's umask, follows a link, and leaves a device be", async (t) => {
  const project = createProject(t, { ...SETUP, "a.js": "f()\n" });
  await project.bin("keg-lint", ["a.js"]);
  await inShell(project, "umask 077", "keg-lint", "-o", "out/report", "a.js");
  const modes = ["out", "out/report"].map((name) => fs.statSync(project.path(name)).mode & 0o777);
  assert.deepEqual(modes, [0o700, 0o600]);

  project.link("dangling", "out/target");
  await project.bin("keg-lint", ["-o", "dangling", "a.js"]);
  assert.equal(project.read("out/target"), project.read("out/report"));

  await inShell(
    project,
    `exec >> log; "$@"; echo after; set true`,
    "keg-lint",
    "-o",
    "/dev/stdout",
    "a.js",
  );
  assert.equal(project.read("log"), `${project.read("out/report")}after\n`);

  execFileSync("mkfifo", [project.path("pipe")]);
  const read = fs.promises.readFile(project.path("pipe"), "utf8");
  await project.bin("keg-lint", ["-o", "pipe", "a.js"]);
  assert.equal(await read, project.read("out/report"));
});

test("a file that the system cuts short stays as it was", async (t) => {
  const text = "f()\n".repeat(120);
  const project = createProject(t, { ...SETUP, "a.js": text, "b.js": text, "c.js": "f()\n" });
  fs.linkSync(project.path("b.js"), project.path("../b.js"));
  await project.bin("keg", ["start"]);
  const before = fs.readdirSync(project.root);
  // 512 bytes: room for the old text, but not for the new.
  const { code, stderr } = await inShell(
    project,
    "ulimit -f 1",
    "keg-lint",
    "--fix",
    "a.js",
    "b.js",
    "c.js",
  );
  assert.equal(code, 2);
  assert.match(stderr, /a\.js was not written: EFBIG.*\n.*b\.js was not written: EFBIG/);
  assert.deepEqual(
    ["a.js", "b.js", "c.js"].map((name) => project.read(name)),
    [text, text, "f();\n"],
  );
  assert.deepEqual(fs.readdirSync(project.root), before);
});

test("owners stay, and a user writes just what a plain write could", needsRoot, async (t) => {
  const names = ["theirs.js", "closed/mine.js", "read-only.js"];
  const project = createProject(t, Object.fromEntries(names.map((name) => [name, "old"])), null);
  const own = (name, uid, mode) => {
    fs.chownSync(project.path(name), uid, uid);
    fs.chmodSync(project.path(name), mode);
  };
  own("..", 0, 0o755);
  own(".", 1001, 0o755);
  own("theirs.js", 1002, 0o666);
  own("closed/mine.js", 1001, 0o644);
  own("read-only.js", 1001, 0o444);
  const write = async (uid, text) => {
    const script = `const { commit } = require(${JSON.stringify(join(ROOT, "src/write/commit.ts"))});
      process.setgid(${uid}); process.setuid(${uid});
      commit(${JSON.stringify(names)}.map((path) => ({ path, text: "${text}" }))).then((all) => console.log(all.join()));`;
    return (await project.node(["-r", require.resolve("tsx/cjs"), "-e", script])).stdout;
  };
  const state = () =>
    names.map((name) => `${project.read(name)} ${fs.statSync(project.path(name)).uid}`);

  assert.match(await write(1001, "new"), /^read-only\.js was not written: EACCES/);
  assert.deepEqual(state(), ["new 1002", "new 1001", "old 1001"]);
  await write(0, "root's");
  assert.deepEqual(state(), ["root's 1002", "root's 1001", "root's 1001"]);
});

test("a plugin that ends the process with 0 makes no run look done", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": `module.exports = [{ rules: { "x/r": 2 },
      plugins: { x: { rules: { r: { create: () => process.exit(0) } } } } }];`,
    "never/eslint.config.js": "module.exports = new Promise(() => {});",
    "prettier.config.js": "process.exit(0)",
    "a.js": "f()",
  });
  for (const [[command, ...args], options] of [
    [["keg-lint", "--stdin", "--fix-to-stdout"]],
    [["keg-lint", "--stdin", "--fix-to-stdout"], { cwd: "never" }],
    [["keg-lint", "--fix", "a.js"]],
    [["keg-lint", "--fix", "a.js"], { env: { TIMING: "1" } }],
    [["keg-format", "a.js"]],
  ]) {
    const { code, stdout, stderr } = await project.bin(command, args, { input: "f()", ...options });
    assert.equal(code, 2, args.join(" "));
    assert.doesNotMatch(stdout, /f\(\)/);
    assert.match(stderr, /before (the|its) work was done/);
  }
});

test("what TypeScript read before a run is not what its fixes are made from", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": typedConfig({ projectService: true }, { semi: 2 }),
    "tsconfig.json": tsconfig(),
    "src/a.ts": "export {};\n",
  });
  await project.bin("keg-lint", ["--fix", "src"]);
  const socket = await project.connect();
  t.after(() => socket.destroy());
  let received = "";
  socket.on("data", (chunk) => (received += chunk)).write('{"v":1,"id":1,"command":"subscribe"}\n');
  await project.bin("keg-lint", ["--fix", "src"]);
  project.write("src/b.ts", "export const b = 1\n");
  await waitFor(() => received.includes("changed"));
  project.write("src/b.ts", "export const b = 2\n");
  assert.equal((await project.bin("keg-lint", ["--fix", "src"])).code, 0);
  assert.equal(project.read("src/b.ts"), "export const b = 2;\n");
});
