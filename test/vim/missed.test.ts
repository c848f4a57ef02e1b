// Each save ends as fixed, as having nothing to fix, or with a word on why not.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { addGate } from "../support/gate";
import { createProject, flat, isRunning } from "../support/project";

const FILES = { "eslint.config.js": flat({ semi: 2 }), ".prettierrc": "{}", "a.js": "f( 1 )\n" };
const PATIENT = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 60000"];
const IMPATIENT = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 20"];
const bytes = (text) => Buffer.from(text, "latin1");

inEachEditor((editor) => {
  async function open(t, vimrc, files = {}, names = ["a.js"]) {
    const project = createProject(t, { ...FILES, ...files });
    return { project, vim: await Editor.open(project, editor, { files: names, vimrc }) };
  }

  async function openGated(t, vimrc = [], files = {}, names = ["a.js"]) {
    const project = createProject(t, { ...FILES, ...files });
    const gate = addGate(project);
    gate.close();
    const options = { files: names, vimrc: [...IMPATIENT, ...vimrc] };
    return { project, gate, vim: await Editor.open(project, editor, options) };
  }

  test("one line sums up :wall, and a bad buffer spoils no other", async (t) => {
    const files = {
      "half.js": bytes("// \xed\xa0\x80\nf()\n"),
      "stray.js": bytes("// voil\xc3\xa0\n// \xa9\nf()\n"),
      "latin.js": bytes("g( 'caf\xe9' )\n"),
      "~x.js": "f( 1 )\n",
      "syntax.js": "let = = 1\n",
      "~/y.js": "f( 1 )\n",
    };
    const names = ["a.js", ...Object.keys(files)].map((name) => `./${name}`);
    const { project, vim } = await open(t, PATIENT, files, names);
    await vim.command("silent argdo setlocal modified");
    await vim.command("silent wall");
    await vim.untilMessage(
      /keg: 3 files not fixed \(:KegInfo\): half\.js, stray\.js, syntax\.js: The/,
    );
    assert.equal((await vim.messages()).match(/not fixed/g).length, 1);
    for (const name of ["a.js", "~x.js", "~/y.js"]) assert.equal(project.read(name), "f(1);\n");
    assert.equal(project.read("latin.js", "latin1"), 'g("caf\xe9");\n');
    for (const name of ["half.js", "stray.js"])
      assert.deepEqual(project.read(name, null), files[name]);

    await vim.command("KegInfo");
    await vim.until("search('Not fixed at their last save', 'n')");
    assert.match(
      (await vim.lines()).join("\n"),
      /half\.js: .*not valid UTF-8.*\n.*stray\.js: Read as latin1.*line 1\.\n.*syntax\.js:1:1: Parsing/,
    );
  });

  test("what :wq had no time to say is in the log, and in the next Vim's report", async (t) => {
    const { project, vim } = await open(t, IMPATIENT, { ".prettierrc": "{" });
    vim.type(":wq\r");
    assert.equal(await vim.untilExit(), 0);
    const cause = /a\.js: Prettier failed with \.prettierrc/;
    assert.match((await project.bin("keg", ["log"])).stdout, cause);
    const next = await Editor.open(project, editor, { files: ["a.js"] });
    await next.command("KegInfo");
    await next.until("search('Not fixed as Vim quit', 'n')");
    assert.match((await next.lines()).join("\n"), cause);
  });

  test("a fix that never comes holds up :wq only so long", async (t) => {
    const { project, vim } = await openGated(t, ["let g:keg_private_longest_wait = 100"]);
    vim.type("og( 2 )\x1b:wq\r");
    assert.equal(await vim.untilExit(), 0);
    assert.equal(project.read("a.js"), "f( 1 )\ng( 2 )\n");
    const { stdout } = await project.bin("keg", ["log"]);
    assert.match(stdout, /a\.js: It was closed before its fix came/);
  });

  test("a fix that is held back says so, and undoing one's own edit holds none back", async (t) => {
    const { project, vim } = await open(t, PATIENT, {
      "eslint-suppressions.json": { "b.js": { semi: { count: 1 } } },
      "b.js": "f()\n",
    });
    await vim.keys("og( 2 )\x1bddu:w\r");
    assert.equal(project.read("a.js"), "f(1);\ng(2);\n");
    await vim.keys("u:w\r");
    await vim.untilMessage(/keg: You undid its fix.*\(a\.js/);
    await vim.command("silent edit b.js | write");
    await vim.untilMessage(/keg: Held back: .*suppressions of semi\. \(b\.js/);
  });

  test("a late fix follows other hooks and a touch, and hooks see it", async (t) => {
    const { project, gate, vim } = await openGated(t, [
      "autocmd BufRead *.js autocmd BufWritePre <buffer> keeppatterns %s/ \\+$//e",
      "autocmd BufWritePost *.js call writefile(readfile(expand('<afile>')), 'uploaded')",
    ]);
    await vim.keys("og( 2 )   \x1b:w\r");
    assert.equal(project.read("uploaded"), "f( 1 )\ng( 2 )\n");
    const { mtimeMs } = fs.statSync(project.path("a.js"));
    fs.utimesSync(
      project.path("a.js"),
      1,
      (Math.floor(mtimeMs / 1000) * 1000 + ((mtimeMs + 500) % 1000)) / 1000,
    );
    gate.open();
    await vim.until(() => project.read("uploaded") === "f(1);\ng(2);\n");
    await vim.keys("oyes\x1b");
    assert.deepEqual(await vim.lines(), ["f(1);", "g(2);", "yes"]);
    assert.doesNotMatch(await vim.messages(), /keg:|WARNING|W1\d/);
  });

  test("a late fix follows a hook that changes the file's mode", async (t) => {
    const hook = "autocmd BufWritePost *.js call setfperm(expand('<afile>'), 'rwx------')";
    const { project, gate, vim } = await openGated(t, [hook]);
    await vim.command("write");
    gate.open();
    await vim.until(() => project.read("a.js") === "f(1);\n");
    assert.doesNotMatch(await vim.messages(), /keg:|WARNING|W1\d/);
  });

  test("a late fix writes no encoding that was set after the save", async (t) => {
    const { project, gate, vim } = await openGated(t, [], { "a.js": "f( 'é' )\n" });
    await vim.keys(":w\r:set fileencoding=latin1\r");
    gate.open();
    await vim.untilMessage(/keg: Its name or encoding has changed.*\(a\.js/);
    assert.equal(project.read("a.js"), "f( 'é' )\n");
  });

  test("the buffer on show goes ahead of hidden ones", async (t) => {
    const names = Array.from({ length: 8 }, (_, index) => `${index}.js`);
    const files = Object.fromEntries(names.map((name) => [name, "f( 1 )\n"]));
    const record = [
      "let g:order = []",
      "autocmd BufWritePost *.js call add(g:order, expand('<afile>'))",
    ];
    const { gate, vim } = await openGated(t, record, files, names);
    await vim.until(gate.isReached);
    await vim.command("silent argdo write");
    await vim.command("let g:order = []");
    gate.open();
    await vim.until("len(g:order) == 8");
    assert.ok((await vim.eval("index(g:order, '7.js')")) < 3);
  });

  test("a stopped daemon holds up no save, is told of, and is replaced", async (t) => {
    const large = `${`// ${"x".repeat(96)}\n`.repeat(20_000)}f( 1 )\n`;
    const { project, vim } = await open(t, FIX_ON_SAVE, { "large.js": large });
    await vim.untilRules(["semi"]);
    const { pid } = await project.status();
    project.cleanups.push(() => isRunning(pid) && process.kill(pid, "SIGCONT"));
    process.kill(pid, "SIGSTOP");
    await vim.keys(":silent edit large.js\rGog()\x1b:silent write\r");
    assert.ok(project.read("large.js") === `${large}g()\n`);
    await vim.untilMessage(/keg: The daemon does not answer.*\(large\.js/);
    await vim.command("KegRestart");
    await vim.untilMessage(/Restarted/);
    await vim.untilRules(["semi", "semi"]);
    vim.type(":silent wq\r");
    assert.equal(await vim.untilExit(), 0);
    assert.ok(project.read("large.js").endsWith("\nf(1);\ng();\n"));
  });

  test(":KegLint passes over a buffer that cannot be sent, and names it if it was asked for", async (t) => {
    const files = { "src/b.js": "g()\n", "half.js": bytes("// \xed\xa0\x80\n") };
    const { vim } = await open(t, [], files, ["half.js"]);
    await vim.command("setlocal modified | KegLint --no-format src");
    await vim.untilMessage(/keg: 1 problem; 1 file read\.$/m);
    await vim.command("KegLint a.js half.js");
    await vim.until(
      "string(getqflist()) =~# 'semicolon.*half.js: The text or its path is not valid'",
    );
  });
});
