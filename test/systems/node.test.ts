// Each project runs under the Node that the caller's PATH gives there.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { Editor, inEachEditor, quote } from "../support/editor";
import { ROOT, createProject, run, waitFor } from "../support/project";
import {
  TELLS_FLAVOUR,
  TELLS_NODE,
  installNode,
  installShim,
  putFirstOnPath,
  writeScript,
} from "./nodes";

const TWO_PROJECTS = {
  "one/eslint.config.js": TELLS_NODE,
  "one/.node-version": "a",
  "one/a.js": "",
  "two/eslint.config.js": TELLS_NODE,
  "two/.node-version": "b",
  "two/a.js": "",
};

const told = async (project, file, text = "", more = {}) =>
  (await project.problems(file, text, { node: undefined, ...more }))[0].message;
const untilTold = (vim, node) =>
  vim.until(`get(get(ale#engine#GetLoclist(bufnr('')), 0, {}), 'text') is# ${quote(node)}`);

test("a shim is asked once for each project, and again when a version file changes", async (t) => {
  const project = createProject(t, TWO_PROJECTS);
  const [a, b] = installShim(project);
  for (const text of ["", "x", "y"]) {
    assert.equal(await told(project, "one/a.js", text), a);
    assert.equal(await told(project, "two/a.js", text), b);
  }
  assert.equal(project.read("../manager/calls").length, 2);

  project.write("one/.node-version", "b");
  assert.equal(await told(project, "one/a.js"), b, "a stored answer is of its own Node");
  project.write({ "one/.node-version": null, ".tool-versions": "nodejs a" });
  assert.equal(await told(project, "one/a.js"), a);
  project.write("one/.config/mise/config.toml", "node = c");
  await assert.rejects(told(project, "one/a.js"), /fails in .*one: Node 'c' is not installed/);
  const c = installNode(project, "../manager/installs/node/c");
  assert.equal(await told(project, "one/a.js"), c);
  assert.equal(await told(project, "one/a.js", "", { node: a }), a);
});

test("a command that came through the shim still gives another project its own Node", async (t) => {
  const project = createProject(t, TWO_PROJECTS);
  const [, b] = installShim(project);
  const options = { cwd: "one", node: project.path("../manager/shims/node") };
  const { stdout } = await project.bin("keg", ["doctor", "../two/a.js"], options);
  assert.ok(stdout.includes(`: ${b}\n`), stdout);
});

test("the variables that a shim sets reach the tools", async (t) => {
  const project = createProject(t, { "eslint.config.js": TELLS_FLAVOUR });
  putFirstOnPath(project, "../bin");
  for (const flavour of ["mild", "strong"]) {
    writeScript(project, "../bin/node", `FLAVOUR=${flavour} exec '${process.execPath}' "$@"`);
    assert.equal(await told(project, "a.js"), flavour);
  }
});

test("keg's own Node stands in for one that is too old, and the doctor says so", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": TELLS_NODE,
    "../old.js": 'Object.defineProperty(process.versions, "node", { value: "16.20.2" })',
  });
  const old = installNode(project, "../old");
  writeScript(project, "../bin/node", `exec '${old}' -r '${project.base}/old.js' "$@"`);
  putFirstOnPath(project, "../bin");
  assert.equal(await told(project, "a.js"), process.execPath);
  const { stdout } = await project.bin("keg", ["doctor", "a.js"]);
  assert.match(stdout, /Node is 16\.20\.2, which is too old\. keg's own Node stands in/);
});

const skip = process.getuid() !== 0 && "only root can give a file away";
test("a stranger's version file is not shown to a shim", { skip }, async (t) => {
  const project = createProject(t, TWO_PROJECTS);
  installShim(project);
  fs.chownSync(project.path("one/.node-version"), 1, 1);
  const request = { command: "lint", file: "one/a.js", text: "", node: undefined };
  assert.match((await project.request(request)).result.skipped, /^Refused .*\.node-version/);
});

test("a client whose own Node was removed starts a daemon with the new one", async (t) => {
  const project = createProject(t, { "eslint.config.js": TELLS_NODE, "a.js": "" });
  const [a, b] = ["a", "b"].map((name) => installNode(project, `../Cellar/${name}`));
  project.link("../bin/node", a);
  putFirstOnPath(project, "../bin");
  const options = { cwd: project.root, env: project.env };
  const watching = run("node", [join(ROOT, "bin/keg-lint"), "--watch", "a.js"], options);
  project.cleanups.push(() => (watching.child.kill(), watching));
  const lines = [];
  createInterface(watching.child.stdout).on("line", (line) => lines.push(line));
  await waitFor(() => lines.join().includes(a));
  const { pid } = await project.status();
  project.link("../bin/node", b);
  project.write("../Cellar/a", null);
  process.kill(pid, "SIGKILL");
  await waitFor(() => lines.join().includes(b));
});

inEachEditor((editor) => {
  test("an open editor follows an upgrade of Node, also to start a new daemon", async (t) => {
    const project = createProject(t, TWO_PROJECTS);
    const [a, b] = ["a", "b"].map((name) => installNode(project, `../Cellar/${name}`));
    project.link("../bin/node", a);
    putFirstOnPath(project, "../bin");
    const vim = await Editor.open(project, editor, { files: ["one/a.js"] });
    await untilTold(vim, a);
    project.link("../bin/node", b);
    project.write("../Cellar/a", null);
    await untilTold(vim, b);
    await project.bin("keg", ["stop"]);
    await vim.command("edit two/a.js");
    await untilTold(vim, b);
  });

  test("a shim gives each buffer its project's Node, unless the user names one", async (t) => {
    // The shim has no Node for the editor's own directory.
    const project = createProject(t, TWO_PROJECTS);
    const [a, b] = installShim(project);
    const vim = await Editor.open(project, editor, { files: ["one/a.js"] });
    await untilTold(vim, a);
    await vim.command("edit two/a.js");
    await untilTold(vim, b);
    const named = installNode(project, "../x=y");
    await vim.command(`let b:ale_keg_node = ${quote(named)} | ALELint`);
    await untilTold(vim, named);
    await vim.command(
      `let [b:ale_keg_node, b:ale_command_wrapper] = [${quote(a)}, 'nice'] | ALELint`,
    );
    await untilTold(vim, a);
  });
});
