import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { Connection } from "../../src/client/connection";
import { isRunning, waitFor } from "../support/project";
import { faultyProject } from "./project";
import { fullTier } from "../support/tiers";

const PATIENT = { env: { KEG_TIMEOUT: "3600" } };
/** Longer than a request may keep others waiting where lints are known to be quick. */
const PAST_THE_GRACE = 5500;

async function openConnection(t, project) {
  (await project.connect()).destroy();
  const connection = await Connection.open(project.socket);
  t.after(() => connection.close());
  return (text, signal) =>
    connection.request("lint", { file: project.path("a.js"), text }, { signal });
}

// These mostly wait for keg's own timers, so they do it side by side.
describe("slow and endless rules", { concurrency: true, timeout: 180_000 }, () => {
  test("a rule that loops times out, and the next request works", async (t) => {
    const project = faultyProject(t);
    await project.lint("a.js", "");
    const [worker] = await project.workers();
    await assert.rejects(project.lint("a.js", "// loop", { env: { KEG_TIMEOUT: "0.5" } }), {
      kind: "tool",
      message: "ESLint gave no answer in 0.5 s (KEG_TIMEOUT).",
    });
    await waitFor(() => !isRunning(worker));
    assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
  });

  test("an abandoned request is stopped for one that waits behind it", async (t) => {
    const project = faultyProject(t);
    await project.lint("a.js", "");
    const [worker] = await project.workers();
    const hangUp = project.startLint("// loop", PATIENT);
    await project.reached("// loop");
    hangUp();
    assert.deepEqual(await project.lint("a.js", "f()", PATIENT), ["semi"]);
    await waitFor(() => !isRunning(worker));
  });

  test("a text that hangs its worker's first lint holds up no other", async (t) => {
    const project = faultyProject(t);
    const hangUp = project.startLint("// loop", PATIENT);
    await project.reached("// loop");
    const [worker] = await project.workers();
    hangUp();
    assert.deepEqual(await project.lint("a.js", "f()", PATIENT), ["semi"]);
    await waitFor(() => !isRunning(worker));
  });

  test("a slow request that is still wanted gives way, and gets its answer too", async (t) => {
    const project = faultyProject(t);
    await project.lint("a.js", "");
    const slow = project.lint("a.js", "// wait\nf()");
    await project.reached("// wait");
    assert.deepEqual(await project.lint("b.js", "f()"), ["semi"]);
    project.release();
    assert.deepEqual(await slow, ["semi"]);
    assert.equal((await project.workers()).length, 1);
  });

  test("a slow config that rewrites what it has read still gets to answer", async (t) => {
    const project = faultyProject(t, {
      stamp: "",
      "eslint.config.js": `const fs = require("fs");
        fs.writeFileSync("stamp", fs.readFileSync("stamp") + "x");
        module.exports = new Promise((done) => setTimeout(done, 1200, [{ rules: { semi: 2 } }]));`,
    });
    await project.workers();
    const answers = await Promise.all(["a.js", "b.js"].map((file) => project.lint(file, "f()")));
    assert.deepEqual(answers, [["semi"], ["semi"]]);
  });

  for (const [when, before, text] of [
    ["during its first lint", undefined, "// wait"],
    ["while it loads another program", "", "// load"],
    ["where lints are usually slow", "// slow", "// wait"],
  ]) {
    test(
      `typing does not kill a worker ${when}`,
      fullTier({ except: before === undefined }),
      async (t) => {
        const project = faultyProject(t);
        if (before !== undefined) await project.lint("a.js", before);
        const hangUp = project.startLint(text);
        await project.reached(text);
        const workers = await project.workers();
        hangUp();
        const latest = project.lint("a.js", "f()");
        await sleep(PAST_THE_GRACE);
        project.release();
        assert.deepEqual(await latest, ["semi"]);
        assert.deepEqual(await project.workers(), workers);
      },
    );
  }
});

test("a rule that loops delays neither Prettier, another project nor keg stop", async (t) => {
  const project = faultyProject(t, { ".prettierrc": "{}" });
  const looping = project.request({ command: "lint", file: "a.js", text: "// loop", ...PATIENT });
  await project.reached("// loop");
  assert.equal(await project.format("a.js", "f( 1 )"), "f(1);\n");
  assert.deepEqual(await project.lint("other/a.js", "f()"), ["semi"]);
  const workers = await project.workers();
  assert.equal((await project.bin("keg", ["stop"])).code, 0);
  assert.equal((await looping).error.message, "The daemon was stopped.");
  assert.deepEqual(workers.filter(isRunning), []);
});

test("mending a rule that loops frees its worker at once", { timeout: 120_000 }, async (t) => {
  const project = faultyProject(t);
  const looping = project.lint("a.js", "// loop\nf()", PATIENT);
  await project.reached("// loop");
  project.write("rule.js", "module.exports = { create: () => ({}) };");
  assert.deepEqual(await project.lint("b.js", "f()", PATIENT), ["semi"]);
  assert.deepEqual(await looping, ["semi"]);
});

test("a rule that eats the heap is reported as such", async (t) => {
  const project = faultyProject(t);
  project.env.NODE_OPTIONS = "--max-old-space-size=128";
  await assert.rejects(project.lint("a.js", "// heap"), { message: "ESLint ran out of memory." });
  assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
});

test("a file that keeps crashing its worker is paused, until the rule is edited", async (t) => {
  const project = faultyProject(t);
  const lint = async () =>
    (await project.request({ command: "lint", file: "a.js", text: "// exit" })).error.message;
  const crash = "ESLint ended with exit code 3 before it answered.";
  assert.equal(await lint(), crash);
  assert.equal(await lint(), crash);
  let crashes = 2;
  // On a slow machine the first pauses can be over before the next request.
  await waitFor(async () => /keg will try again in \d+ s/.test(await lint()) || !++crashes);
  assert.equal(project.linted().length, crashes);
  assert.deepEqual(await project.lint("b.js", "f()"), ["semi"]);
  project.write("rule.js", "module.exports = { create: () => ({}) };");
  assert.deepEqual(await project.lint("a.js", "// exit\nf()"), ["semi"]);
});

test("a rule that throws is named, and costs no worker", async (t) => {
  const project = faultyProject(t);
  await assert.rejects(project.lint("a.js", "// quote"), /The rule x\/r failed: \/\/ quote/);
  const workers = await project.workers();
  assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
  assert.deepEqual(await project.workers(), workers);
});

test("a superseded request is dropped from the queue", async (t) => {
  const project = faultyProject(t);
  const lint = await openConnection(t, project);
  const first = lint("// wait");
  await project.reached("// wait");
  const controller = new AbortController();
  const superseded = lint("// superseded", controller.signal);
  const latest = lint("// latest");
  controller.abort();
  await assert.rejects(superseded, { kind: "cancelled" });
  project.release();
  await Promise.all([first, latest]);
  assert.deepEqual(project.linted(), ["// wait", "// latest"]);
});

test("a worker that is killed, idle or at work, costs no request", async (t) => {
  const project = faultyProject(t);
  const kill = async () => process.kill((await project.workers())[0], "SIGKILL");
  await project.lint("a.js", "");
  await kill();
  assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);

  // The edit makes this request start a second worker before it meets the kill.
  project.write("rule.js", project.read("rule.js") + "\n");
  const interrupted = project.lint("a.js", "// wait\nf()");
  await project.reached("// wait");
  await kill();
  project.release();
  assert.deepEqual(await interrupted, ["semi"]);
});

test("a config that exits, or an ESLint that throws as it loads, gives the reason", async (t) => {
  const project = faultyProject(t, {
    "eslint.config.js": 'console.error("no licence"); process.exit(1)',
    "other/node_modules/eslint/package.json": { name: "eslint", version: "9.0.0" },
    "other/node_modules/eslint/index.js": 'throw new Error("half installed")',
  });
  await assert.rejects(project.lint("a.js", ""), { message: /exit code 1/, detail: /no licence/ });
  await assert.rejects(project.lint("other/a.js", ""), /half installed/);
  project.write("other/node_modules", null);
  assert.deepEqual(await project.lint("other/a.js", "f()"), ["semi"]);
});

test("a Node that is not there is named, and the daemon carries on", async (t) => {
  const project = faultyProject(t);
  const node = project.path("no-node");
  await assert.rejects(project.lint("a.js", "", { node }), /could not start.*no-node/);
  const { pid } = await project.status();
  assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
  assert.equal((await project.status()).pid, pid);
});

test("a pause belongs to the text that crashed, and a mended text is linted at once", async (t) => {
  const project = faultyProject(t);
  const lint = () => project.lint("a.js", "// exit").catch(({ message }) => message);
  await waitFor(async () => /try again/.test(await lint()));
  assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
});
