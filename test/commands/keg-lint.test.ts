import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { describe, test } from "node:test";
import { createProject, flat, isRunning, toolchain, waitFor } from "../support/project";
import { tsconfig, typedConfig } from "../support/typed";

const printed = (stdout) => ({ code: 0, stdout, stderr: "" });
const fixer =
  (project) =>
  (input, args = [], options = {}) =>
    project.bin("keg-lint", ["--fix-to-stdout", "--stdin", "--stdin-filename", "a.js", ...args], {
      input,
      ...options,
    });

describe("keg-lint", { concurrency: 2 }, () => {
  test("--fix-to-stdout prints the text whenever ESLint itself has not failed", async (t) => {
    const rules = { semi: 2, "no-undef": 2, "no-extra-semi": 2, quotes: 1 };
    const project = createProject(t, { "eslint.config.js": flat(rules), "a.js": "saved()" });
    const fix = fixer(project);
    assert.deepEqual(await fix("zz()"), printed("zz();"));
    assert.deepEqual(await fix(""), printed(""));
    assert.deepEqual(await fix(";"), printed(""));
    assert.deepEqual(await fix("let = = 1"), printed("let = = 1"));
    assert.deepEqual(await fix("\uFEFFError: 1\r\n"), printed("\uFEFFError: 1;\r\n"));
    assert.deepEqual(await fix("void 'a'", ["--quiet"]), printed("void 'a';"));
    assert.deepEqual(await fix("zz()", ["--fix-dry-run", "-f", "stylish"]), printed("zz();"));
    const ignoring = ["--ignore-pattern", "a.js", "--max-warnings", "0"];
    assert.deepEqual(await fix("zz()", ignoring), printed("zz()"));
    assert.equal(project.read("a.js"), "saved()");
  });

  test("a failure prints no text, and is over once its cause is mended", async (t) => {
    const project = createProject(t);
    const fix = fixer(project);
    async function assertFails(running, cause) {
      const { code, stdout, stderr } = await running;
      assert.deepEqual({ code, stdout }, { code: 2, stdout: "" });
      assert.match(stderr, cause);
    }
    await assertFails(project.bin("keg-lint", ["--fix-to-stdout", "a.js"]), /needs --stdin/);
    await assertFails(fix(Buffer.from([0xe9])), /not valid UTF-8/);
    await assertFails(fix("f()"), /couldn't find an eslint\.config/);
    project.write("eslint.config.mjs", 'console.error("bye"); process.exit(1);');
    await assertFails(fix("f()"), /^bye\n$/);
    project.write("eslint.config.mjs", 'export { default } from "./rules.cjs";');
    await assertFails(fix("f()"), /Cannot find module .*rules\.cjs/);
    project.write("rules.cjs", `console.log("hi"); ${flat({ semi: 2 })}`);
    assert.deepEqual(await fix("f()"), { code: 0, stdout: "f();", stderr: "hi\n" });
  });

  test("typed rules judge and fix the piped text, also under CI", async (t) => {
    const rules = { "no-var": 2, "ts/no-floating-promises": 2 };
    const project = createProject(t, {
      "tsconfig.json": tsconfig(),
      "eslint.config.js": typedConfig({ project: "tsconfig.json" }, rules),
      "src/a.ts": "export var one = 1;\n",
      "src/go.ts": "export function go() {}\n",
    });
    const input = 'import { go } from "./go";\nexport function f() { var one = 1; }\ngo();\n';
    const lint = (...args) =>
      project.bin("keg-lint", ["--stdin", "--stdin-filename", "src/a.ts", ...args], {
        input,
        env: { CI: "true" },
      });
    const reports = async () =>
      JSON.parse((await lint("-f", "json")).stdout)[0].messages.map((m) => `${m.line} ${m.ruleId}`);
    assert.deepEqual(await lint("--fix-to-stdout"), printed(input.replace("var", "let")));
    assert.deepEqual(await reports(), ["2 no-var"]);
    project.write("src/go.ts", "export async function go() {}\n");
    assert.deepEqual(await reports(), ["2 no-var", "3 ts/no-floating-promises"]);

    const onDisk = async () => (await project.bin("keg-lint", ["src"])).stdout;
    project.write("src/a.ts", input);
    assert.match(await onDisk(), /no-floating-promises/);
    project.write("src/go.ts", "export function go() {}\n");
    assert.match(await onDisk(), /no-var\n\n✖ 1 problem/);
  });

  for (const [tools, config] of [
    ["current", { "eslint.config.js": 'module.exports = [{ rules: require("./rules") }];' }],
    ["eslint8", { ".eslintrc.js": 'module.exports = { rules: require("./rules") };' }],
  ]) {
    test(`a run stays warm while files change, and follows ${Object.keys(config)}`, async (t) => {
      const files = { ...config, "rules.json": { semi: 2 }, "src/a.js": "f();", "src/b.js": "" };
      const project = createProject(t, files, tools);
      const problems = async () => {
        const { stdout } = await project.bin("keg-lint", ["-f", "json", "--cache", "src"]);
        return JSON.parse(stdout).flatMap(({ messages }) => messages.map(({ ruleId }) => ruleId));
      };
      assert.deepEqual(await problems(), []);
      const workers = await project.workers();
      project.write({ "src/a.js": "f()", "src/b.js": null, "src/new/c.js": "g()" });
      assert.deepEqual(await problems(), ["semi", "semi"]);
      assert.deepEqual(await project.workers(), workers);
      project.write("rules.json", { "no-undef": 2 });
      assert.deepEqual(await problems(), ["no-undef", "no-undef"]);
    });
  }

  test("eslint_d's ways to choose an ESLint, or none", async (t) => {
    const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }) }, null);
    project.install("old", ["eslint7"], "tools");
    const version = (env, ...args) => project.bin("keg-lint", [...args, "--version"], { env });
    const path = toolchain("old", "eslint6/lib/api.js");
    assert.deepEqual(await version({}, "--eslint-path", path), printed("v6.8.0\n"));
    assert.deepEqual(await version({ ESLINT_D_ROOT: "tools" }), printed("v7.32.0\n"));
    assert.equal((await version({}, "--eslint-path=absent")).code, 2);

    const fix = (env) => fixer(project)("f()", [], { env });
    assert.deepEqual(await fix({ ESLINT_D_LOCAL_ESLINT_ONLY: "false" }), printed("f();"));
    assert.deepEqual(await fix({ ESLINT_D_MISS: "ignore" }), printed("f()"));
    for (const env of [{ ESLINT_D_MISS: "fail" }, { ESLINT_D_LOCAL_ESLINT_ONLY: "true" }]) {
      const { code, stdout, stderr } = await fix(env);
      assert.deepEqual({ code, stdout }, { code: 1, stdout: "" });
      assert.match(stderr, /Failed to resolve eslint/);
    }
    for (const name of ["ESLINT_D_MISS", "ESLINT_D_IDLE", "ESLINT_D_PPID"]) {
      assert.match((await fix({ [name]: "wrong" })).stderr, new RegExp(`${name} must be`));
    }
  });

  test("eslint_d's commands control the daemon, which ends with a process or when idle", async (t) => {
    const project = createProject(t);
    const say = async (command, env) => (await project.bin("keg-lint", [command], { env })).stdout;
    assert.equal(await say("status"), "keg-lint: Not running - local eslint v10.17.0\n");
    assert.equal(await say("stop"), "keg-lint: Already stopped\n");
    assert.equal(await say("start"), "");
    assert.equal(await say("start"), "keg-lint: Already running\n");
    const first = (await project.status()).pid;
    assert.equal(await say("status"), `keg-lint: Running (${first}) - local eslint v10.17.0\n`);

    const parent = spawn("cat");
    t.after(() => parent.kill());
    await say("restart", { ESLINT_D_PPID: String(parent.pid) });
    const second = (await project.status()).pid;
    assert.ok(second !== first && isRunning(second));
    parent.stdin.end();
    await waitFor(() => !isRunning(second));

    await say("start", { ESLINT_D_IDLE: "0.005" });
    // Asking the daemon would keep it awake.
    await waitFor(() => /Stopping: idle/.test(project.read("../run/keg/log")));
  });
});
