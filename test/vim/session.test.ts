// From Vim's start to its end: loading, typing, and what happens around it.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ALE_DIR, Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { addGate } from "../support/gate";
import { ROOT, createProject, flat, isRunning } from "../support/project";

const FILES = {
  "eslint.config.js": flat({ semi: "error" }),
  ".prettierrc": "{}",
  "a.js": "f( 1 )\n",
};
const PATIENT = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 60000"];

inEachEditor((editor) => {
  async function open(t, options = {}, files = {}) {
    const project = createProject(t, { ...FILES, ...files });
    return { project, vim: await Editor.open(project, editor, { files: ["a.js"], ...options }) };
  }

  test("with keg loaded before ALE, problems follow typing and changes on disk", async (t) => {
    const { project, vim } = await open(t, {
      plugins: [ROOT, ALE_DIR],
      cwd: "..",
      files: ["project/a.js"],
    });
    await vim.untilRules(["semi"]);
    await vim.keys("A;\x1b");
    await vim.untilRules([]);
    project.write("eslint.config.js", flat({ "no-undef": "error" }));
    await vim.untilRules(["no-undef"]);
    await vim.command("ALEFix keg");
    await vim.until("getline(1) is# 'f(1);'");
  });

  test("mending a config clears its error everywhere, and that save reports none", async (t) => {
    const { project, vim } = await open(
      t,
      { vimrc: PATIENT },
      { "eslint.config.js": `${flat({ semi: 2 })}f(\n` },
    );
    const first = "get(get(ale#engine#GetLoclist(1), 0, {}), 'text', '')";
    await vim.until(`${first} =~# 'ESLint failed'`);
    await vim.keys(":split eslint.config.js\rGdd:write\r");
    await vim.until(`${first} is# 'Missing semicolon.'`);
    await vim.until(() => project.read("eslint.config.js").includes("{ semi: 2 }"));
    assert.doesNotMatch(await vim.messages(), /^keg:/m);
  });

  test("without ALE there is one clear message", async (t) => {
    const { vim } = await open(t, { plugins: [ROOT] }, { "b.js": "" });
    await vim.untilMessage(/keg: ALE is not loaded/);
    await vim.command("edit b.js");
    await vim.command("write");
    assert.equal((await vim.messages()).match(/^keg:|E\d+:/gm).length, 1);
  });

  test("opening a file warms both tools, and two editors share them", async (t) => {
    const vimrc = [...FIX_ON_SAVE, "let g:ale_lint_on_enter = 0"];
    const { project, vim } = await open(t, { vimrc });
    await vim.until(async () => (await project.status()).workers.length === 2);
    const workers = await project.workers();
    const other = await Editor.open(project, editor, { files: ["a.js"], vimrc: PATIENT });
    vim.type(":quit\r");
    assert.equal(await vim.untilExit(), 0);
    await other.command("write");
    assert.equal(project.read("a.js"), "f(1);\n");
    assert.deepEqual(await project.workers(), workers);
  });

  test("where ALE is off, none of the project's code runs", async (t) => {
    const marker = 'require("fs").writeFileSync(__dirname + "/ran", ""); module.exports = ';
    const vimrc = [
      ...PATIENT,
      "let g:ale_pattern_options = {'^': {'ale_enabled': 0}, '^' . getcwd() . '/trusted/': {'ale_enabled': 1}}",
    ];
    const { project, vim } = await open(
      t,
      { vimrc },
      {
        "eslint.config.js": `${marker}[{}];`,
        ".prettierrc": null,
        "prettier.config.js": `${marker}{};`,
        "trusted/eslint.config.js": flat({ semi: "error" }),
        "trusted/.prettierrc": "{}",
        "trusted/b.js": "g( 2 )\n",
      },
    );
    await vim.keys("oh( 3 )\x1b:write\r:KegInfo\r");
    assert.match(await vim.eval("getline(1)"), /ALE is off/);
    await vim.keys("q:enew\r:setfiletype javascript\r:ALELint\r:edit trusted/b.js\r:write\r");
    assert.equal(project.read("trusted/b.js"), "g(2);\n");
    assert.equal(project.read("a.js"), "f( 1 )\nh( 3 )\n");
    assert.ok(!project.exists("ran"));
  });

  test("a daemon that is killed under a request costs nothing", async (t) => {
    const project = createProject(t, FILES);
    const gate = addGate(project);
    gate.close();
    const vim = await Editor.open(project, editor, { files: ["a.js"], vimrc: PATIENT });
    await vim.until(gate.isReached);
    const { pid } = await project.status();
    process.kill(pid, "SIGKILL");
    await vim.until(() => !isRunning(pid));
    gate.open();
    await vim.untilRules(["semi"]);

    await project.bin("keg", ["stop"]);
    await vim.command("write");
    assert.equal(project.read("a.js"), "f(1);\n");
    assert.equal(await vim.eval("v:errmsg"), "");
  });

  test("an unusable runtime directory is one problem, with the reason", async (t) => {
    const { vim } = await open(t, {}, { "../run/keg": "" });
    const [problem, ...others] = await vim.problems();
    assert.match(problem.text, /^Cannot use the runtime directory .*not a directory/);
    assert.deepEqual(others, []);
  });

  test("a Vim whose 'encoding' is not UTF-8 keeps the bytes", async (t) => {
    const options = { vimrc: PATIENT, env: { LANG: "C" } };
    const { project, vim } = await open(t, options, { "a.js": "f( 'é語' )\n" });
    await vim.command("write");
    assert.equal(project.read("a.js"), 'f("é語");\n');
  });

  test("an ALE whose internals differ gets plain jobs", async (t) => {
    const project = createProject(t, FILES);
    const ale = join(project.base, "ale");
    for (const part of ["autoload", "lua", "plugin"].filter((each) =>
      fs.existsSync(join(ALE_DIR, each)),
    )) {
      fs.cpSync(join(ALE_DIR, part), join(ale, part), { recursive: true, dereference: true });
    }
    for (const name of ["engine", "lsp_linter"]) {
      const script = `${ale}/autoload/ale/${name}.vim`;
      project.write(script, project.read(script).replaceAll("MarkLinterActive", "Renamed"));
    }
    const vim = await Editor.open(project, editor, {
      files: ["a.js"],
      vimrc: FIX_ON_SAVE,
      plugins: [ale, ROOT],
    });
    await vim.untilRules(["semi"]);
    await vim.command("write");
    await vim.until(() => project.read("a.js") === "f(1);\n");
    assert.match(await vim.eval("string(ale#history#Get(1))"), /keg-lint.*keg-fix/);
    // A job that outlived the test would write into its directory.
    await vim.untilRules([]);
    await vim.problems();
  });
});
