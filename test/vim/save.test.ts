import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { Editor, FIX_ON_SAVE, alwaysInEachEditor } from "../support/editor";
import { addGate } from "../support/gate";
import { createProject, flat } from "../support/project";

const FILES = {
  "eslint.config.js": flat({ semi: "error" }),
  ".prettierrc": "{}",
  "a.js": "f( 1 )\n",
};
/** So long that a fix is never late, however busy the machine. */
const PATIENT = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 60000"];
const IMPATIENT = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 20"];
const FIX_HAS_ANSWER =
  "!empty(filter(ale#history#Get(1), {_, job -> string(job.command) =~# 'vim-fix' && job.status is# 'finished'}))";

alwaysInEachEditor((editor) => {
  async function open(t, vimrc, files = {}, names = ["a.js"]) {
    const project = createProject(t, { ...FILES, ...files });
    return { project, vim: await Editor.open(project, editor, { files: names, vimrc }) };
  }

  /** The buffer is saved as typed, and its fix waits at the gate. */
  async function saveWithLateFix(t, vimrc = [], text = FILES["a.js"]) {
    const project = createProject(t, { ...FILES, "a.js": text, "b.js": "other( 2 )\n" });
    const gate = addGate(project);
    gate.close();
    const vim = await Editor.open(project, editor, {
      files: ["a.js"],
      vimrc: [...IMPATIENT, ...vimrc],
    });
    await vim.keys("og( 2 )\x1b:w\r");
    assert.equal(project.read("a.js"), `${text}g( 2 )\n`);
    return { project, gate, vim };
  }

  test("the fixed text reaches the disk in one write, with no process started", async (t) => {
    const { project, vim } = await open(t, [...PATIENT, "let g:ale_max_buffer_history_size = 100"]);
    await vim.untilRules(["semi"]);
    // Each write that replaces the file leaves a backup, which holds what it replaced.
    await vim.command("set backup backupskip= backupdir=. backupext=.before");
    await vim.keys("og( 2 )\x1b:w\r");
    assert.equal(project.read("a.js"), "f(1);\ng(2);\n");
    await vim.untilRules([]);
    assert.equal(project.read("a.js.before"), "f( 1 )\n");
    assert.deepEqual(await vim.eval("[&modified, exists('b:ale_fix_on_save')]"), [0, 0]);

    const history = await vim.eval("map(ale#history#Get(bufnr('')), 'string(v:val.command)')");
    assert.equal(history.filter((command) => command.includes("vim-fix")).length, 1);
    assert.equal(history.filter((command) => command.includes("check.js")).length, 1);
  });

  for (const [name, keys] of [
    [":wq", ":wq\r"],
    [":x", ":x\r"],
    ["ZZ", "ZZ"],
  ]) {
    test(`${name} leaves the fixed text on disk, from cold`, async (t) => {
      const { project, vim } = await open(t, IMPATIENT);
      vim.type(`og( 2 )\x1b${keys}`);
      assert.equal(await vim.untilExit(), 0);
      assert.equal(project.read("a.js"), "f(1);\ng(2);\n");
      assert.doesNotMatch(vim.screen(), /Error|E\d+:/);
    });
  }

  test(":wqa fixes each buffer from cold, and a hidden one keeps its format", async (t) => {
    const files = {
      ".prettierrc": { endOfLine: "auto" },
      "b.js": Buffer.from("b( 'é' )\r\n", "latin1"),
      "c.js": "\uFEFFc( 3 )\n",
    };
    const { project, vim } = await open(t, IMPATIENT, files, ["b.js", "c.js", "a.js"]);
    vim.type("A \x1b:next\rA \x1b:next\rA \x1b:wqa\r");
    assert.equal(await vim.untilExit(), 0);
    assert.equal(project.read("a.js"), "f(1);\n");
    assert.equal(project.read("b.js", "latin1"), 'b("é");\r\n');
    assert.equal(project.read("c.js"), "\uFEFFc(3);\n");
  });

  test("with a hung worker the text is saved, and CTRL-C ends the wait to quit", async (t) => {
    const { project, vim } = await saveWithLateFix(t, [
      "autocmd BufUnload * call writefile([], 'unloading')",
    ]);
    vim.type(":q\r");
    await vim.until(() => project.exists("unloading"));
    vim.type("\x03");
    assert.equal(await vim.untilExit(), 0);
    assert.equal(project.read("a.js"), "f( 1 )\ng( 2 )\n");
  });

  test("a late fix follows, even into a buffer that is hidden by then", async (t) => {
    const { project, gate, vim } = await saveWithLateFix(t);
    await vim.command("edit b.js");
    gate.open();
    await vim.untilFixed();
    assert.equal(project.read("a.js"), "f(1);\ng(2);\n");
    assert.deepEqual(await vim.eval("[bufname(''), getbufvar('a.js', '&modified')]"), ["b.js", 0]);
    assert.deepEqual(await vim.lines(), ["other( 2 )"]);
  });

  test("a late fix gives way to what was typed since", async (t) => {
    const { project, gate, vim } = await saveWithLateFix(t);
    await vim.keys("oh( 3 )\x1b");
    gate.open();
    await vim.untilFixed();
    assert.deepEqual(await vim.lines(), ["f( 1 )", "g( 2 )", "h( 3 )"]);
    assert.equal(project.read("a.js"), "f( 1 )\ng( 2 )\n");
    await vim.untilMessage(/keg: It was edited before its fix came\. \(a\.js not fixed\)/);
    assert.doesNotMatch(await vim.messages(), /changed|Error/);
  });

  test("a late fix waits for Insert mode to end, by CTRL-C too", async (t) => {
    const { project, gate, vim } = await saveWithLateFix(t);
    vim.type("i");
    await vim.until("mode() is# 'i'");
    gate.open();
    await vim.until(FIX_HAS_ANSWER);
    assert.deepEqual(await vim.lines(), ["f( 1 )", "g( 2 )"]);
    vim.type("\x03");
    await vim.until(() => project.read("a.js") === "f(1);\ng(2);\n");
  });

  test("a write from Insert mode leaves the typing alone, and quitting from there is fixed", async (t) => {
    const { project, vim } = await open(t, [...PATIENT, "inoremap <C-e> <Cmd>write<CR>"]);
    vim.type("og(10\x05");
    await vim.until(() => project.read("a.js") === "f( 1 )\ng(10\n");
    vim.type(" + 2)\x05");
    await vim.until(() => project.read("a.js") === "f( 1 )\ng(10 + 2)\n");
    vim.type(" + 3\x0f:wq\r");
    assert.equal(await vim.untilExit(), 0);
    assert.equal(project.read("a.js"), "f(1);\ng(10 + 2) + 3;\n");
  });

  for (const [name, start, mode, finish] of [
    ["a command line", ":2s/g/h/", "mode() is# 'c'", "\r"],
    ["the prompt of :s", ":%s/g/h/c\r", "mode() =~# '[rc]' && line('.') == 2", "y"],
  ]) {
    // Neovim may run no callback at a prompt.
    if (finish === "y" && editor.endsWith("nvim")) continue;
    test(`a late fix moves no line under ${name}`, async (t) => {
      const { gate, vim } = await saveWithLateFix(t, [], "e(); f( 1 )\n");
      vim.type(start);
      await vim.until(mode);
      gate.open();
      await vim.until(FIX_HAS_ANSWER);
      await vim.keys(finish);
      await vim.untilFixed();
      assert.deepEqual(await vim.lines(), ["e(); f( 1 )", "h( 2 )"]);
    });
  }

  test("a late fix that lands during another buffer's write is linted", async (t) => {
    const { gate, vim } = await saveWithLateFix(t);
    vim.type(":split b.js | let b:ale_keg_save_wait = 60000 | write\r");
    await vim.until("bufname('') is# 'b.js' && exists('b:ale_fix_on_save')");
    gate.open();
    await vim.until("getbufline(1, 1) == ['f(1);'] && !ale#engine#IsCheckingBuffer(1)");
    assert.deepEqual(await vim.eval("ale#engine#GetLoclist(1)"), []);
  });

  // Neovim may run no callback while it asks.
  if (!editor.endsWith("nvim")) {
    /** Vim asks whether to overwrite the file, while a job after keg's fixer still runs. */
    async function writeOverChange(t, keys) {
      const job = "while [ -e a.js -a ! -e go ]; do sleep 0.02; done; sed 1iheader";
      const vimrc = [
        ...FIX_ON_SAVE,
        "let g:ale_keg_save_wait = 3000",
        `let g:ale_fixers = {'*': ['keg', {_ -> {'command': '${job}'}}]}`,
      ];
      const { project, vim } = await open(t, vimrc);
      await vim.untilRules(["semi"]);
      project.write("a.js", "theirs()\n");
      fs.utimesSync(project.path("a.js"), 1, 1);
      vim.type(`${keys}:write\r`);
      await vim.until(() => /really want to write/.test(vim.screen()));
      return { project, vim };
    }

    test("no fixer edits the buffer while Vim asks about a write", async (t) => {
      const { project, vim } = await writeOverChange(t, "olast( 2 )\x1b");
      project.write("go", "");
      await vim.untilFixed();
      vim.type("y\x1b");
      await vim.until("!&modified");
      assert.equal(project.read("a.js"), (await vim.lines()).join("\n") + "\n");
      assert.match(project.read("a.js"), /last\(2\)/);
    });

    test("a write that was declined is not made later", async (t) => {
      const { project, vim } = await writeOverChange(t, "");
      vim.type("n");
      await vim.until(() => /Press ENTER/.test(vim.screen()));
      await vim.keys("\r");
      project.write("go", "");
      await vim.untilFixed();
      assert.equal(project.read("a.js"), "theirs()\n");
      assert.doesNotMatch(await vim.eval("mode()"), /r/);
      assert.deepEqual(await vim.lines(), ["f( 1 )"]);
    });
  }

  test("a late fix leaves alone a file that has changed on disk", async (t) => {
    const { project, gate, vim } = await saveWithLateFix(t);
    project.write("a.js", "x( 1 )\ny( 2 )\n");
    gate.open();
    await vim.untilFixed();
    assert.equal(project.read("a.js"), "x( 1 )\ny( 2 )\n");
    assert.equal(await vim.eval("&modified"), 0);
  });

  test("a late fix is written while the user is in a terminal", async (t) => {
    const { project, gate, vim } = await saveWithLateFix(t);
    vim.type(":execute has('nvim') ? 'new | terminal cat' : 'terminal cat'\ri");
    await vim.until("mode() is# 't'");
    gate.open();
    await vim.until(() => project.read("a.js") === "f(1);\ng(2);\n");
    assert.deepEqual(await vim.eval("[mode(), &buftype, v:errmsg]"), ["t", "terminal", ""]);
  });

  test("deleting a buffer waits for its fix", async (t) => {
    const { project, gate, vim } = await saveWithLateFix(t, [
      "autocmd BufUnload * call writefile([], 'unloading')",
    ]);
    await vim.command("split b.js");
    const deleted = vim.command("bwipeout a.js");
    await vim.until(() => project.exists("unloading"));
    gate.open();
    await deleted;
    assert.equal(project.read("a.js"), "f(1);\ng(2);\n");
    assert.deepEqual(await vim.eval("[bufexists('a.js'), v:errmsg]"), [0, ""]);
    assert.deepEqual(await vim.lines(), ["other( 2 )"]);
  });

  test("the writes of :wall share one wait", async (t) => {
    const names = Array.from({ length: 8 }, (_, index) => `${index}.js`);
    const project = createProject(t, FILES);
    const gate = addGate(project);
    gate.close();
    // A timer can run only while a write waits, so it shows which of them did.
    const vimrc = [
      ...FIX_ON_SAVE,
      "let g:waited = []",
      "autocmd BufWritePre * let g:timer = timer_start(0, {-> add(g:waited, bufname(''))})",
      "autocmd BufWritePost * call timer_stop(g:timer)",
    ];
    const vim = await Editor.open(project, editor, { files: names, vimrc });
    await vim.command("silent argdo call setline(1, 'f( 1 )')");
    await vim.command("silent wall");
    assert.deepEqual(await vim.eval("g:waited"), ["0.js"]);
    gate.open();
    await vim.until(() => names.every((name) => project.read(name) === "f(1);\n"));
  });

  test("writing a copy leaves the buffer and its file alone", async (t) => {
    const { project, vim } = await open(t, PATIENT);
    await vim.keys("og( 2 )\x1b:w copy.js\r");
    await vim.untilFixed();
    assert.equal(project.read("copy.js"), "f( 1 )\ng( 2 )\n");
    assert.equal(project.read("a.js"), "f( 1 )\n");
    assert.deepEqual(await vim.lines(), ["f( 1 )", "g( 2 )"]);

    await vim.command("saveas new.js");
    assert.equal(project.read("new.js"), "f(1);\ng(2);\n");
    assert.equal(project.read("a.js"), "f( 1 )\n");
  });

  test("a write that fails leaves all as it was, and the next one is fixed", async (t) => {
    const { project, vim } = await open(t, PATIENT, {}, ["missing/a.js"]);
    await vim.keys("if( 1 )\x1b");
    for (const write of ["silent! write", "silent! write!", "try | write! | catch | endtry"]) {
      await vim.command(write);
      await vim.keys("0$");
      await vim.until("!exists('b:ale_fix_on_save')");
      assert.deepEqual(await vim.lines(), ["f( 1 )"]);
    }
    fs.mkdirSync(project.path("missing"));
    await vim.command("write");
    assert.equal(project.read("missing/a.js"), "f(1);\n");
  });

  test("a read-only buffer is not fixed by a write that Vim refuses", async (t) => {
    const { project, vim } = await open(t, PATIENT);
    await vim.command("set readonly | silent! write");
    await vim.untilFixed();
    assert.deepEqual(await vim.lines(), ["f( 1 )"]);
    assert.equal(project.read("a.js"), "f( 1 )\n");
  });

  test("one undo takes back the fix, and saving then keeps redo", async (t) => {
    const { project, vim } = await open(t, PATIENT);
    await vim.keys("og( 2 )\x1b:w\ru:w\r");
    assert.equal(project.read("a.js"), "f( 1 )\ng( 2 )\n");
    await vim.keys("\x12");
    assert.deepEqual(await vim.lines(), ["f(1);", "g(2);"]);
  });

  test("a failing fix saves the text as typed, and says why in one line", async (t) => {
    const { project, vim } = await open(t, PATIENT, { ".prettierrc": "{" });
    await vim.keys("og( 2 )\x1b:w\r");
    await vim.untilMessage(/keg: Prettier failed with \.prettierrc/);
    assert.equal(project.read("a.js"), "f( 1 )\ng( 2 )\n");

    project.write(".prettierrc", "{}");
    await vim.keys("olet = = 1\x1b:w\r");
    await vim.untilMessage(/keg: a\.js:3:1: Parsing error/);
    assert.equal(project.read("a.js"), "f( 1 )\ng( 2 )\nlet = = 1\n");
  });

  test("ALE's switches hold, and buffers without a keg fixer are saved as in plain ALE", async (t) => {
    const vimrc = [
      ...PATIENT,
      "let g:ale_fixers = {'javascript': ['keg_eslint', 'keg_prettier'], 'text': ['trim_whitespace']}",
      "let g:ale_fix_on_save_ignore = {'javascript': ['keg_prettier']}",
    ];
    const { project, vim } = await open(t, vimrc, { "a.txt": "text  \n" });
    await vim.command("write");
    assert.equal(project.read("a.js"), "f( 1 );\n");
    await vim.keys("og( 2 )\x1b:let b:ale_fix_on_save = 0 | write\r");
    assert.equal(project.read("a.js"), "f( 1 );\ng( 2 )\n");
    await vim.command("edit a.txt");
    await vim.command("write");
    await vim.until(() => project.read("a.txt") === "text\n");
  });
});
