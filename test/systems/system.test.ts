// What other systems do differently, as far as Linux can show it. See docs/systems.md.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { EDITORS, Editor, FIX_ON_SAVE } from "../support/editor";
import { ROOT, createProject, flat, isRunning, run, waitFor } from "../support/project";
import { coldResult, places } from "../support/reference";

const SEMI = { "eslint.config.js": flat({ semi: 2 }) };
const PRIVATE_MOUNTS = ["--map-root-user", "--mount"];
const cannotMount =
  spawnSync("unshare", [...PRIVATE_MOUNTS, "mount", "-t", "tmpfs", "none", "/proc"]).status !== 0 &&
  "it needs mounts of its own";
const notLinux = process.platform !== "linux" && "it is for Linux";

/** Runs a script with keg's commands at hand. Nothing outside it sees what it mounts. */
function withPrivateMounts(project, script) {
  const PATH = [join(ROOT, "bin"), dirname(process.execPath), project.env.PATH].join(":");
  const env = { ...project.env, PATH };
  return run("unshare", [...PRIVATE_MOUNTS, "/bin/sh", "-ec", script], { cwd: project.root, env });
}

test("keg works without /proc", { skip: cannotMount }, async (t) => {
  const project = createProject(t, { ...SEMI, ".prettierrc": "{}" });
  // The loader needs /proc to find the libraries that some builds keep beside them.
  project.env.LD_LIBRARY_PATH = join(process.execPath, "../../lib");
  const result = await withPrivateMounts(
    project,
    "mount -t tmpfs none /proc; echo 'f( 1 )' | keg-fix a.js",
  );
  assert.deepEqual(result, { code: 0, stdout: "f(1);\n", stderr: "" });
  assert.equal((await project.workers()).length, 2);
});

const needsTmp = [ROOT, process.execPath].some((path) => path.startsWith("/tmp/"));
const skip = cannotMount || (needsTmp && "it hides /tmp");
test("a user has one daemon, wherever TMPDIR points", { skip }, async (t) => {
  const project = createProject(t, { ...SEMI, "../one/x": "", "../two/x": "" });
  project.link("../linked", "one");
  // With a /tmp of its own, this cannot reach the user's real daemon.
  const { stdout, stderr } = await withPrivateMounts(
    project,
    `mount --bind "$HOME" /tmp; cd /tmp/project; trap 'keg stop' EXIT
    export HOME=/tmp TMPDIR=/tmp/linked; unset XDG_RUNTIME_DIR
    echo 'f()' | keg-fix a.js; keg status --json
    rm -r /tmp/one; echo >> eslint.config.js
    echo 'g()' | keg-fix a.js; XDG_RUNTIME_DIR=/tmp/gone keg status --json
    TMPDIR=/tmp/two keg stop; keg status --json`,
  );
  assert.equal(stderr, "");
  const [first, before, second, after, stopped] = stdout.split("\n");
  assert.deepEqual([first, second], ["f();", "g();"]);
  assert.match(JSON.parse(before).socket, /^\/tmp\/keg-0\//);
  assert.equal(JSON.parse(after).pid, JSON.parse(before).pid);
  assert.equal(JSON.parse(stopped).running, false);
});

test("BusyBox's shell and tools are enough", { skip: notLinux }, async (t) => {
  const project = createProject(t, { ...SEMI, "a.js": "f()\n" });
  const busybox = execFileSync("/bin/sh", ["-c", "command -v busybox"]).toString().trim();
  for (const name of ["sh", "env"]) project.link(`../bin/${name}`, busybox);
  project.link("../bin/my-node", process.execPath);
  const vimrc = [
    ...FIX_ON_SAVE,
    `let [$PATH, &shell] = ['${project.base}/bin', '${project.base}/bin/sh']`,
    "let [g:ale_keg_node, g:ale_command_wrapper] = ['my-node', 'env']",
  ];
  const vim = await Editor.open(project, EDITORS[0], { files: ["a.js"], vimrc });
  await vim.untilRules(["semi"]);
  await vim.command("write");
  await vim.until(() => project.read("a.js") === "f();\n");
});

test("under BusyBox's /bin/sh no worker outlives the daemon", { skip: cannotMount }, async (t) => {
  const hangs = 'require("fs").writeFileSync("pid", String(process.pid)); for (;;);';
  const project = createProject(t, { "eslint.config.js": hangs });
  await withPrivateMounts(project, 'mount --bind "$(command -v busybox)" /bin/sh; keg start');
  const { pid } = await project.status();
  void project.request({ command: "lint", file: "a.js", text: "" });
  const worker = await waitFor(() => project.exists("pid") && Number(project.read("pid")));
  t.after(() => isRunning(worker) && process.kill(worker, "SIGKILL"));
  process.kill(pid, "SIGKILL");
  await waitFor(() => !isRunning(worker));
});

test("a project that is spelt in another case or Unicode form is the same project", async (t) => {
  const [composed, decomposed] = ["NFC", "NFD"].map((form) => "café".normalize(form));
  const file = `${decomposed}.js`;
  const project = createProject(t, {
    [`${composed}/eslint.config.js`]: `module.exports = [{ files: ["${file}"], rules: { semi: 2 } }]`,
    [`${composed}/${file}`]: "f()",
  });
  // Where the file system does not take these for one name, a link does.
  const spellings = [composed, decomposed, "CAFÉ"];
  for (const name of spellings) if (!project.exists(name)) project.link(name, composed);
  const cold = await coldResult(project, `${composed}/${file}`, { cwd: composed });
  assert.equal(cold.messages.length, 1);
  for (const name of spellings) {
    assert.deepEqual(places(await project.problems(`${name}/${file}`)), places(cold.messages));
  }
  assert.equal((await project.workers()).length, 1);
});

test("nothing above a project is watched but the files it uses", { skip: notLinux }, async (t) => {
  const project = createProject(t, {
    ".prettierrc.cjs": 'module.exports = require("../mine.json")',
    "../mine.json": "{}",
    "a.js": "",
  });
  const socket = await project.connect();
  t.after(() => socket.destroy());
  let heard = "";
  socket.on("data", (chunk) => (heard += chunk)).write('{"v":1,"id":1,"command":"subscribe"}\n');
  await project.format("a.js");
  const [worker] = await project.workers();
  const isWatched = (path) =>
    execFileSync("/bin/sh", ["-c", `cat /proc/${worker}/fdinfo/* 2>&1; true`]).includes(
      ` ino:${fs.statSync(path).ino.toString(16)} `,
    );
  await waitFor(() => isWatched(project.root));
  assert.deepEqual([project.base, "/tmp", "/"].filter(isWatched), []);
  project.write("../mine.json", { semi: false });
  await waitFor(() => heard.includes('"changed"'));
});
