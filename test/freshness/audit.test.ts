// What leaves no fact: a rule's own memory, and a command's output.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { Budget } from "../../src/scheduler/audit-budget";
import { EDITORS, Editor } from "../support/editor";
import { createProject, flat, waitFor } from "../support/project";

/** Reports a title that it has met before, if `isSame` says so of the two files. */
const remembering = (isSame = "true") => `const seen = [];
  const create = (context) => ({ Literal(node) {
    const file = context.filename;
    if (seen.some(([title, other]) => title === node.value && ${isSame})) context.report({ node, message: "twice" });
    seen.push([node.value, file]);
  } });
  module.exports = [{ plugins: { my: { rules: { unique: { create } } } }, rules: { "my/unique": 2 } }];`;
const BY_COMMAND = `const mode = require("child_process").execSync("echo $PPID >> ../runs; cat mode");
  module.exports = [{ rules: { semi: String(mode).trim() } }];`;
const logOf = async (project) => (await project.bin("keg", ["log"])).stdout;

describe("what leaves no fact", { concurrency: 3 }, () => {
  test("a rule that remembers is caught, and is trusted again when it is mended", async (t) => {
    const project = createProject(t, { "eslint.config.js": remembering() });
    await project.lint("a.js", "test('one');");
    assert.deepEqual(await project.lint("a.js", "test('one');\n"), ["my/unique"]);
    await waitFor(async () => /Replacing .*my\/unique/.test(await logOf(project)));
    for (const text of ["test('one');\n", "test('one');\n\n"]) {
      assert.deepEqual(await project.lint("a.js", text), []);
    }
    assert.deepEqual(await project.lint("a.js", "test('one', 'one');"), ["my/unique"]);
    assert.match(
      (await project.bin("keg", ["doctor", "a.js"])).stdout,
      /my\/unique gave an answer/,
    );

    project.write("eslint.config.js", remembering("false"));
    await project.lint("a.js", "1");
    const workers = await project.workers();
    await project.lint("a.js", "2");
    assert.deepEqual(await project.workers(), workers);
  });

  test("a shell command is right the first time, every time", async (t) => {
    const files = {
      "eslint.config.js": remembering(),
      "src/a.js": "test('one');",
      "src/b.js": "test('two');",
    };
    const project = createProject(t, {
      ...files,
      "command/eslint.config.js": BY_COMMAND,
      "command/prettier.config.js":
        'module.exports = { semi: require("child_process").execSync("cat mode") == "error" };',
      "command/a.js": "f()\n",
    });
    for (let run = 0; run < 3; run++)
      assert.equal((await project.bin("keg-lint", ["src"])).code, 0);
    for (const mode of ["off", "error", "off"]) {
      project.write("command/mode", mode);
      assert.equal(
        (await project.bin("keg-lint", ["a.js"], { cwd: "command" })).code,
        mode === "off" ? 0 : 1,
      );
      const fixed = await project.bin("keg-fix", ["--only=eslint", "command/a.js"], {
        input: "f()",
      });
      assert.equal(fixed.stdout, mode === "off" ? "f()" : "f();");
      assert.equal(await project.format("command/a.js"), mode === "off" ? "f()\n" : "f();\n");
    }
  });

  test("a setup that is all declared is never audited", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": flat({ semi: 2 }),
      "other/eslint.config.js": BY_COMMAND,
      "other/mode": "off",
    });
    for (const text of ["f()", "g()"])
      for (const file of ["a.js", "other/a.js"]) await project.lint(file, text);
    await waitFor(async () => /Audit with worker/.test(await logOf(project)));
    assert.deepEqual((await logOf(project)).match(/(?<=Auditing )\S+/g), [
      project.path("other/a.js"),
    ]);
  });

  test("an audit that agrees leaves the warm worker, and none follows without work", async (t) => {
    const project = createProject(t, { "eslint.config.js": BY_COMMAND, mode: "error" });
    await project.lint("a.js", "f()");
    const workers = await project.workers();
    await project.lint("a.js", "g()");
    await waitFor(async () => /Audit with worker/.test(await logOf(project)));
    assert.deepEqual(await project.lint("a.js", "h()"), ["semi"]);
    assert.deepEqual(await project.workers(), workers);
    await project.bin("keg", ["stop"]);
    // Once in each worker: keg repeats no command by itself. The stop may end a later audit's
    // worker before it has come to the command.
    const callers = project.read("../runs").trim().split("\n");
    assert.deepEqual(callers, [...new Set(callers)]);
    assert.ok(callers.length >= 2, "the warm worker and the audit's have run it");
    assert.ok(callers.length <= (await logOf(project)).match(/Started eslint/g).length);
  });

  test("a command's new output is put right unasked, and for good", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": BY_COMMAND,
      mode: "off",
      "a.js": "f()\n",
    });
    const vim = await Editor.open(project, EDITORS[0], { files: ["a.js"] });
    await vim.untilRules([]);
    project.write("mode", "error");
    await vim.keys("A \x1b");
    await vim.untilRules(["semi"]);
    await vim.untilMessage(/keg: semi gave a stale answer/);
    project.write("mode", "off");
    assert.deepEqual(await project.lint("a.js", "g()", { env: await vim.eval("environ()") }), []);
  });

  test("a memory of a file that was renamed is put right unasked", async (t) => {
    // It reports only the later of two files, so linting the earlier again shows nothing.
    const config = remembering("other < file");
    const project = createProject(t, { "eslint.config.js": config, "a.js": "test('one');\n" });
    const vim = await Editor.open(project, EDITORS.at(-1), { files: ["a.js"] });
    await vim.untilRules([]);
    await vim.command("silent saveas b.js | call delete('a.js')");
    await vim.untilMessage(/keg: my\/unique gave a stale answer/);
    await vim.untilRules([]);
  });
});

test("whatever audits cost, an hour of them takes at most 5% of a core", () => {
  for (const cost of [300, 4000, 30_000]) {
    const budget = new Budget(0);
    let spent = 0;
    for (let now = 0; (now += budget.waitFor(cost, now) + cost) < 3_600_000; spent += cost) {
      budget.spend(cost, now);
    }
    assert.ok(spent > 100_000 && spent <= 180_000, `${spent} ms at ${cost} each`);
  }
});
