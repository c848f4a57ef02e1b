// How the commands behave as processes: terminals, signals, pipes and each other.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { describe, test } from "node:test";
import { quote } from "shell-quote";
import { ROOT, createProject, flat, isRunning, run, waitFor } from "../support/project";

const hasScript = spawnSync("script", ["-qec", "true", "/dev/null"]).status === 0;

/** Its rule never returns from a text that says "endless", and leaves its process id first. */
const ENDLESS = `const endless = { create(context) {
  if (!context.sourceCode.text.includes("endless")) return {};
  require("fs").appendFileSync("../stuck", process.pid + "\\n");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
} };
module.exports = [{ plugins: { my: { rules: { endless } } }, rules: { "my/endless": 2, semi: 2 } }];`;

const stuckWorker = (project) =>
  waitFor(() => project.exists("../stuck") && Number(project.read("../stuck")));

describe("the commands as processes", { concurrency: 2 }, () => {
  const skip = !hasScript && "util-linux's script is not installed";
  for (const [command, script, args, tools] of [
    ["keg-lint", "eslint/bin/eslint.js", ["a.js"], "current"],
    ["keg-lint", "eslint/bin/eslint.js", ["a.js"], "eslint8"],
    ["keg-format", "prettier/bin/prettier.cjs", ["--check", "a.js"], "current"],
  ]) {
    test(`${command} has the tool's colours on a terminal only (${tools})`, { skip }, async (t) => {
      const files = { "eslint.config.js": flat({ semi: 2 }), "a.js": "f( )" };
      const project = createProject(t, files, tools);
      const onTerminal = (path, ...more) =>
        run("script", ["-qec", quote([process.execPath, path, ...args, ...more]), "/dev/null"], {
          cwd: project.root,
          env: { ...project.env, TERM: "xterm-256color" },
          input: null,
        });
      const keg = join(ROOT, "bin", command);
      const hasColour = ({ stdout, stderr }) => /\[3\dm/.test(stdout + stderr);

      assert.equal(hasColour(await project.bin(command, args)), false);
      const coloured = await onTerminal(keg);
      assert.deepEqual(coloured, await onTerminal(`node_modules/${script}`));
      assert.equal(hasColour(coloured), true);
      assert.equal(hasColour(await onTerminal(keg, "--no-color")), false);
    });
  }

  test("a long run delays neither an editor nor piped text, and CTRL-C stops it", async (t) => {
    const files = { "eslint.config.js": ENDLESS, "a.js": "endless;", "b.js": "f();" };
    const project = createProject(t, files);
    const long = project.bin("keg-lint", ["a.js"]);
    t.after(() => long.child.kill());
    const worker = await stuckWorker(project);
    assert.deepEqual(await project.lint("b.js", "f()"), ["semi"]);
    const piped = await project.bin("keg-lint", ["--stdin", "--fix-to-stdout"], { input: "f()" });
    assert.equal(piped.stdout, "f();");
    assert.ok(isRunning(worker));

    long.child.kill("SIGINT");
    await long;
    assert.equal(long.child.signalCode, "SIGINT");
    await waitFor(() => !isRunning(worker));
    assert.equal((await project.bin("keg-lint", ["b.js"])).code, 0);
  });

  test("a daemon that is ended before it answers leaves stdout empty", async (t) => {
    const project = createProject(t, { "eslint.config.js": ENDLESS });
    const env = { KEG_TIMEOUT: "3" };
    const args = ["--stdin", "--fix-to-stdout"];
    const running = project.bin("keg-lint", args, { input: "endless", env });
    await stuckWorker(project);
    process.kill((await project.status()).pid);
    const { code, stdout, stderr } = await running;
    assert.deepEqual({ code, stdout }, { code: 2, stdout: "" });
    assert.match(stderr, /^keg-lint: /);
  });

  test("a slow reader gets all of a large text", async (t) => {
    const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }) });
    const comment = `// ${"é".repeat(1_000_000)}\n`;
    for (const [command, ...args] of [
      ["keg-lint", "--stdin", "--fix-to-stdout"],
      ["keg-format", "a.js"],
    ]) {
      const running = project.bin(command, args, { input: `${comment}f()\n` });
      await once(running.child.stdout, "data");
      running.child.stdout.pause();
      // The command has all of its answer by now, and must outlast the daemon to pass it on.
      await project.bin("keg", ["stop"]);
      assert.equal(running.child.exitCode, null);
      running.child.stdout.resume();
      const { code, stdout } = await running;
      assert.ok(code === 0 && stdout === `${comment}f();\n`, `${command} gave ${stdout.length}`);
    }
  });
});
