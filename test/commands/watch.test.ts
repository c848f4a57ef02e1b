import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { createProject, flat, waitFor } from "../support/project";

test("keg-lint --watch prints what has changed, through a broken config and a dead daemon", async (t) => {
  const rules = { semi: 2, "no-debugger": 2 };
  const project = createProject(t, { "eslint.config.js": flat(rules), "src/a.js": "debugger\n" });
  const refused = await project.bin("keg-lint", ["--watch", "--stdin"]);
  assert.deepEqual([refused.code, /--watch.*--stdin/.test(refused.stderr)], [2, true]);

  const running = project.bin("keg-lint", ["--watch", "--fix", "--cache", "src"]);
  project.cleanups.push(() => (running.child.kill(), running));
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    running.child[name].on("data", (chunk) => (seen[name] += chunk));
  }
  const untilCodes = (codes) =>
    waitFor(() => seen.stderr.match(/(?<=Exit code )\d/g)?.join("") === codes, `codes ${codes}`);

  await untilCodes("1");
  assert.equal(project.read("src/a.js"), "debugger;\n");
  await waitFor(() => seen.stdout);
  assert.equal(seen.stdout, (await project.eslint(["src"])).stdout);
  // Its fix shows that there was a pass, which had nothing new to say.
  project.write("src/new/b.js", "b()\n");
  await waitFor(() => project.read("src/new/b.js") === "b();\n");
  project.write("eslint.config.js", 'throw new Error("Half written");');
  await untilCodes("12");
  assert.match(seen.stderr, /Half written/);
  process.kill((await project.status()).pid, "SIGKILL");
  project.write("eslint.config.js", flat({ semi: 2 }));
  await untilCodes("120");

  running.child.kill("SIGINT");
  assert.ok(!(await running).stdout.includes("\x1b"));
  assert.equal(running.child.signalCode, "SIGINT");
});

test("a watch passes over scratch files and its client's output, and sees a config above", async (t) => {
  const project = createProject(t, { "pkg/package.json": "{}", "pkg/src/a.js": "" }, null);
  const request = {
    command: "watch",
    paths: [project.path("pkg/src")],
    except: [project.path("pkg/out")],
  };
  const mark = async (since) => (await project.request({ ...request, since })).result;
  const first = await mark();
  project.write({ "pkg/src/.a.js.swp": "", "pkg/.eslintcache": "", "pkg/out": "", "notes.md": "" });
  assert.equal((await mark()).state, first.state);
  const next = mark(first);
  project.write("eslint.config.js", "");
  assert.notEqual((await next).state, first.state);
});

test("a watch passes over what a pass neither searched nor read, whatever Git ignores", async (t) => {
  const project = createProject(t, {
    ".gitignore": "dist\nmade\nlinted\n",
    "eslint.config.js": `module.exports = [{ ignores: ["dist", "made", "target"] }, require("./made/deep/config.json")];`,
    "made/deep/config.json": {},
    ...{ "src/a.js": "", "linted/a.js": "", "dist/a.js": "", "target/debug/a.js": "" },
  });
  const paths = [project.root];
  const result = async (request) => (await project.request(request)).result;
  const directory = fs.realpathSync(project.path("node_modules/eslint"));
  const run = {
    ...{ command: "run", program: "eslint", args: ["."], cwd: project.root, watches: true },
    install: { directory, owner: project.root },
    ...{ umask: 0o22, terminal: { stdin: false, stdout: false, stderr: false } },
  };
  for (const pass of [run, { command: "lint-paths", paths }]) {
    const { directories } = await result(pass);
    // This one is answered from what was kept.
    const again = await result(pass);
    const own = (all) => all.filter((each) => each.startsWith(project.root)).sort();
    assert.deepEqual(own(again.directories), own(directories));
    const state = async () => (await result({ command: "watch", paths, directories })).state;
    const notices = async (name) => {
      const before = await state();
      project.write(name, `${project.read(name)} `);
      return (await state()).split(" ").at(-1) !== before.split(" ").at(-1);
    };
    for (const name of ["dist/a.js", "target/debug/a.js"]) assert.ok(!(await notices(name)), name);
    for (const name of ["src/a.js", "linted/a.js", "made/deep/config.json"])
      assert.ok(await notices(name), name);
  }
});
