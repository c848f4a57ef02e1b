import assert from "node:assert/strict";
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
