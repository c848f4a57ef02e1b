// The log and the runtime directory keep no piece of a file, and nothing of what has gone.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { createProject, flat, waitFor } from "../support/project";

const logOf = (project) => project.read("../run/keg/log");

test("the cause of a missed save is logged only in keg's own words", async (t) => {
  const project = createProject(t, { "a: b.js": "", "c.js": "" }, null);
  const input = [
    `${project.path("a: b.js")}: a: b.js:1:1: Parsing error: Unexpected token secret`,
    `${project.path("c.js")}: Prettier failed with .prettierrc: Unexpected token secret`,
  ].join("\n");
  await project.bin("keg", ["vim-missed"], { input });
  assert.match(
    logOf(project),
    /a: b\.js: Save it again.*\n.*c\.js: Prettier failed with \.prettierrc\.\n$/,
  );
  assert.doesNotMatch(logOf(project), /secret/);
});

test("a daemon clears away what dead daemons and other builds have left", async (t) => {
  const project = createProject(t, { "a.js": "" }, null);
  await project.bin("keg", ["start"]);
  const { pid, socket } = await project.status();
  process.kill(pid, "SIGKILL");
  // Until init has reaped it, its lock counts as held.
  await waitFor(() => !fs.existsSync(`/proc/${pid}`));
  const other = project.path("../run/keg/other");
  fs.renameSync(socket, `${other}.sock`);
  project.write(`${other}.pid`, `${pid} 1`);
  project.link(`${other}-too.lock`, String(pid));
  const old = "2020-01-01T00:00:00.000Z [1] Not fixed as Vim quit:";
  project.write(
    "../run/keg/log.old",
    `${old} ${project.path("a.js")}: secret\n${old} /gone.js: x\n`,
  );

  await project.bin("keg", ["start"]);
  await waitFor(() => !fs.readdirSync(`${project.runtime}/keg`).join().includes("other"));
  assert.equal(
    project.read("../run/keg/log.old"),
    `${old} ${project.path("a.js")}: Save it again to see why.\n`,
  );
  assert.equal((await project.status()).running, true);
});

test("a project that has gone is gone from the log once the daemon stops", async (t) => {
  const project = createProject(t, {
    "my gone/eslint.config.js": flat({}),
    "my kept/eslint.config.js": flat({}),
  });
  for (const name of ["my gone", "my kept"]) await project.lint(`${name}/a.js`, "");
  project.write("my gone", null);
  await project.request({ command: "stop" });
  await waitFor(() => !logOf(project).includes("my gone"));
  assert.match(logOf(project), /my kept/);
});
