// However a worker comes to its end, what its plugins began is finished, and nothing is left.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { createProject, flat, isRunning, waitFor } from "../support/project";
import { fullTier } from "../support/tiers";

const RULE = `const { spawn, execSync } = require("child_process");
const fs = require("fs");
const note = (name, text = "") => fs.appendFileSync("../" + name, text);
const deeds = {
  write() {
    setTimeout(() => (process.stderr.write("late"), fs.promises.writeFile("../written", "")), 1500);
  },
  serve() {
    setInterval(() => {}, 1000);
    note("pids", process.pid + " " + spawn("sleep", ["100"]).pid + " ");
    note("pids", execSync("trap '' TERM; sleep 100 >/dev/null 2>&1 & echo $!"));
    spawn("sh", ["-c", "sleep 100 & echo $! >>../pids"], { detached: true, stdio: "ignore" }).unref();
  },
  delegate() {
    spawn("sh", ["-c", "sleep 1.5; : >../written"], { detached: true, stdio: "ignore" }).unref();
  },
};
module.exports = { create: ({ sourceCode: { text } }) => ({ Program() {
  const deed = deeds[text.trim()];
  if (deed) process.on("exit", () => note("exited")), deed();
} }) };`;

function create(t) {
  const project = createProject(t, {
    "eslint.config.js": `module.exports = [{
      plugins: { x: { rules: { r: require("./rule") } } }, rules: { "x/r": 2 } }];`,
    "rule.js": RULE,
    "other/eslint.config.js": flat({}),
  });
  project.env.KEG_MAX_WORKERS = "1";
  return project;
}

const started = (project) =>
  waitFor(() => {
    const pids = project.read("../pids").trim().split(/\s+/).map(Number);
    return pids.length === 4 && pids;
  });

const ENDS = {
  async replaced(project) {
    project.write("eslint.config.js", flat({ semi: 2 }));
    assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
  },
  evicted: (project) => project.lint("other/a.js", ""),
  "left by a killed daemon": async (project) =>
    process.kill((await project.request({ command: "status" })).result.pid, "SIGKILL"),
};

// These spend their time waiting.
describe("a worker's end", { concurrency: true }, () => {
  for (const [how, end] of Object.entries(ENDS)) {
    test(
      `${how}, it finishes its writes, runs its exit handlers and leaves nothing`,
      fullTier({ except: how !== "evicted" }),
      async (t) => {
        const project = create(t);
        await project.lint("a.js", "serve");
        const pids = await started(project);
        await project.lint("a.js", "write");
        await end(project);
        await waitFor(() => !pids.some(isRunning));
        assert.ok(project.exists("../written") && project.exists("../exited"));
      },
    );
  }

  for (const how of ["replaced", "left by a killed daemon"])
    test(
      `\`keg stop\` waits for one that was ${how}, and for all that it started`,
      fullTier({ except: how === "replaced" }),
      async (t) => {
        const project = create(t);
        await project.lint("a.js", "serve");
        const pids = await started(project);
        await ENDS[how](project);
        await project.bin("keg", ["stop"]);
        assert.deepEqual(pids.filter(isRunning), []);
        assert.ok(project.exists("../exited"));
      },
    );

  test("a detached child gets its time too, and the log tells of no kill", async (t) => {
    const project = create(t);
    await project.lint("a.js", "delegate");
    await project.bin("keg", ["stop"]);
    assert.ok(project.exists("../written") && project.exists("../exited"));
    assert.match(project.read(`${project.runtime}/keg/log`), /Worker \d+ ended\n/);
  });

  test("without a daemon, the command waits for it", async (t) => {
    const project = create(t);
    project.write(`${project.runtime}/keg`, "");
    const { stdout } = await project.bin("keg-fix", ["a.js"], { input: "write" });
    assert.equal(stdout, "write");
    assert.ok(project.exists("../written") && project.exists("../exited"));
  });
});
