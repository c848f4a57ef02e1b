// What a write keeps besides the text, and what the next run makes of a write that was cut off.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { EDITORS, Editor } from "../support/editor";
import { createProject, flat, waitFor } from "../support/project";

const OLD = "f()\ng()\nh()\ni()\n";
const SETUP = { "eslint.config.js": flat({ semi: 2 }), ".prettierrc": "{}", "src/a.js": OLD };
/** The step of inject.js at which half of the new text is in the file. */
const HALF_WRITTEN = 6;

const backups = (project) =>
  fs
    .readdirSync(project.path("src"))
    .flatMap((name) => (name.startsWith(".keg-") ? project.path(`src/${name}`) : []));

function fixUntil(project, signal) {
  project.write("../plan.json", { role: "writer", done: 0, step: HALF_WRITTEN, signal });
  return project.node([
    ...["--require", join(__dirname, "inject.js")],
    ...[join(__dirname, "../../bin/keg-lint"), "--fix", "src/a.js"],
  ]);
}

const onLinux = { skip: process.platform !== "linux" && "the commands are Linux's" };
test("a write keeps the inode, its ACL and its extended attributes", onLinux, async (t) => {
  const project = createProject(t, SETUP);
  const shell = (line) =>
    execFileSync("sh", ["-ec", line], { cwd: project.path("src") }).toString();
  shell("chmod 600 a.js; setfacl -m u:1501:rw,u:1502:- a.js; setfattr -n user.note -v x a.js");
  const state = () => shell("getfacl a.js; getfattr -d a.js; stat -c '%i %a %u %g' a.js; ls -A");
  const before = state();
  for (const [name, args, env] of [
    ["keg-lint", ["--fix"]],
    ["keg-lint", ["--fix"], { TIMING: "1" }],
    ["keg-format", ["--write"]],
  ]) {
    project.write("src/a.js", OLD);
    await project.bin(name, [...args, "src/a.js"], { env });
    assert.deepEqual([project.read("src/a.js"), state()], [OLD.replaceAll(")", ");"), before]);
  }
  assert.deepEqual(fs.readdirSync(project.path("../.local/state/keg/writes")), []);
});

test("no tool gets a half-written file until its text is back", async (t) => {
  const project = createProject(t, { ...SETUP, "other/b.js": "" });
  await fixUntil(project, "SIGKILL");
  const torn = project.read("src/a.js");
  const [backup] = backups(project);
  assert.notEqual(torn, OLD);
  assert.equal(fs.statSync(backup).mode & 0o777, 0o600);

  for (const [name, args, options] of [
    ["keg-lint", ["--fix"]],
    ["keg-lint", ["--fix", "src"], { env: { TIMING: "1" } }],
    ["keg-format", ["--write", "../src/*.js"], { cwd: "other" }],
    ["keg-fix", ["src/a.js"], { input: torn }],
  ]) {
    const { code, stdout, stderr } = await project.bin(name, args, options);
    assert.deepEqual([code, stdout], [2, ""]);
    assert.ok(stderr.includes(backup), stderr);
  }
  const vim = await Editor.open(project, EDITORS[0], { files: ["src/a.js"] });
  await vim.command("write");
  await vim.until("execute('messages') =~ 'half written'");
  assert.equal((await project.bin("keg-lint", ["b.js"], { cwd: "other" })).code, 0);
  assert.deepEqual([project.read("src/a.js"), project.read(backup)], [torn, OLD]);

  project.write("src/a.js", OLD);
  assert.equal((await project.bin("keg-lint", ["--fix", "src"])).code, 0);
  assert.deepEqual(backups(project), []);
});

test("the backup of a run that is still writing is no leftover", async (t) => {
  const project = createProject(t, { ...SETUP, "b.js": "f()" });
  const fixing = fixUntil(project, "SIGSTOP");
  t.after(() => fixing.child.kill("SIGKILL"));
  await waitFor(() => project.read("src/a.js") !== OLD);
  assert.deepEqual(await project.bin("keg-lint", ["--fix", "b.js"]), {
    code: 0,
    stdout: "",
    stderr: "",
  });
  assert.deepEqual(
    backups(project).map((path) => project.read(path)),
    [OLD],
  );
  fixing.child.kill("SIGCONT");
  assert.equal((await fixing).code, 0);
  assert.deepEqual(backups(project), []);
});

test("a project that is deleted takes its backup along, and is forgotten", async (t) => {
  const project = createProject(t, SETUP);
  await fixUntil(project, "SIGKILL");
  project.write("src", null);
  assert.equal((await project.bin("keg-lint", ["eslint.config.js"])).code, 0);
  assert.deepEqual(fs.readdirSync(project.path("../.local/state/keg/writes")), []);
});
