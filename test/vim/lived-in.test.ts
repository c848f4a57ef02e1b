// Editors as people have them: ALE's default linters, a real tsserver, fugitive and swap files.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Editor, alwaysInEachEditor } from "../support/editor";
import { addGate } from "../support/gate";
import { ROOT, createProject, flat, toolchain } from "../support/project";
import { initRepository } from "../support/repository";

const [INSTALL, BEFORE, AFTER] = Array.from(
  fs.readFileSync(join(ROOT, "README.md"), "utf8").matchAll(/```vim\n([^`]*)```/g),
  (match) => match[1],
);
const STATUSLINE = /set statusline=.*/.exec(fs.readFileSync(join(ROOT, "doc/keg.txt"), "utf8"))[0];
const CONFLICT = "# Notes\n\n*   theirs\n\n>>>>>>> topic\n";

alwaysInEachEditor((editor) => {
  const open = (project, files, vimrc) =>
    Editor.open(project, editor, { files, vimrc: [INSTALL, ...vimrc], isLivedIn: true });

  /** Opens a menu by `keys`, chooses an entry as a user would, and gives all entries. */
  async function choose(vim, keys, pattern) {
    const entries = () =>
      Array.from(vim.screen().matchAll(/(?:^|[║|] +)(\d+):? (.*?) *(?:[║|].*)?$/gm));
    vim.type(keys);
    const [, number] = await vim.until(() => entries().find((entry) => pattern.test(entry[2])));
    const titles = entries().map((entry) => entry[2]);
    await vim.keys(editor === "vim" ? `${"j".repeat(number - 1)}\r` : `${number}\r`);
    return titles;
  }

  // Each editor has a menu of its own.
  test("quick fixes are in one menu, also beside tsserver", async (t) => {
    const typed = ['"é語"; let label = "x"', "let other = 1", "f(label, other)"];
    const rules = { "prefer-const": 2, semi: 2 };
    const project = createProject(t, {
      "eslint.config.js": `module.exports = [{ files: ["**/*.tsx"], rules: ${JSON.stringify(rules)} }];`,
      "tsconfig.json": { compilerOptions: { lib: ["es5"], types: [] } },
      "a.tsx": typed.join("\n") + "\n",
    });
    project.link("node_modules/.bin/tsserver", toolchain("current", "typescript/bin/tsserver"));
    const vim = await open(
      project,
      ["a.tsx"],
      [
        "let g:ale_keg_no_fix = ['prefer-const']",
        "let g:ale_echo_cursor = 0 | let g:ale_virtualtext_cursor = 0 | let g:ale_hover_cursor = 0",
        "map Q <Plug>(keg_action)",
      ],
    );
    const linters = "uniq(sort(map(copy(ale#engine#GetLoclist(1)), 'v:val.linter_name')))";
    await vim.until(`${linters} == ['keg', 'tsserver']`);

    assert.deepEqual(await choose(vim, "fbQ", /^Fix: 'label'/), [
      "Fix: 'label' is never reassigned. Use 'const' instead. (prefer-const)",
      "Fix all prefer-const problems",
      "Fix: Missing semicolon. (semi)",
      "Fix all semi problems",
      "Fix all in this line",
      "Fix all auto-fixable problems",
      "Disable prefer-const for this line",
      "Disable semi for this line",
      "Disable prefer-const for this file",
      "Disable semi for this file",
      "Show the docs of prefer-const",
      "Show the docs of semi",
    ]);
    assert.deepEqual(await vim.lines(), typed.with(0, '"é語"; const label = "x"'));
    await choose(vim, "u2GVjQ", /^Fix all in this range/);
    assert.deepEqual(await vim.lines(), [typed[0], "const other = 1;", "f(label, other);"]);

    await choose(vim, "u3GQ", /^Show the docs/);
    assert.equal(await vim.eval("getline('.')"), "https://eslint.org/docs/latest/rules/semi");

    await vim.keys("q3G0");
    await vim.until(`${linters} == ['keg', 'tsserver']`);
    const titles = await choose(vim, ":ALECodeAction\r", /^Add missing function declaration/);
    assert.equal(titles[0], "Fix: Missing semicolon. (semi)");
    await vim.until("search('^function f(', 'nw')");

    // A choice is the user's own edit, so undoing it does not hold back the save's fix.
    await choose(vim, "u3GQ", /^Disable semi for this line/);
    await vim.keys("u:w\r");
    await vim.until("getline(3) =~# ';' && !&modified");
    assert.equal(project.read("a.tsx"), typed.join(";\n") + ";\n");

    // Neovim's own picker blocks, but others leave the buffer open to change, as a popup does.
    if (editor === "nvim") await vim.command("lua vim.ui.select = function(_, _, f) pick = f end");
    vim.type("2GQ");
    await vim.until(editor === "nvim" ? "luaeval('pick ~= nil')" : "!empty(popup_list())");
    await vim.eval("setline(2, 'typed')");
    await vim.keys(editor === "nvim" ? ":lua pick(nil, 1)\r" : "1");
    await vim.untilMessage(/The buffer has changed since/);
    assert.equal(await vim.eval("getline(2)"), "typed");
  });

  test("from cold to a commit: the state is on show, and saves do as expected", async (t) => {
    const project = createProject(t, { ".prettierrc": "{}", "a.js": "", "b.md": CONFLICT });
    const gate = addGate(project);
    const git = initRepository(project);
    gate.close();
    const vim = await open(
      project,
      ["a.js"],
      [
        STATUSLINE,
        "set laststatus=2",
        "let g:ale_keg_save_wait = 20 | let g:states = []",
        "autocmd User KegStatus call add(g:states, keg#Status())",
        "autocmd User FugitiveChanged let g:has_staged = 1",
      ],
    );
    await vim.until(() => /keg:loading\nkeg: Loading the linters/.test(vim.screen()));

    vim.type("if( 1 )\x1b:Gwrite\r");
    if (await vim.eval("has('nvim') && !has('nvim-0.8')")) {
      await vim.until("exists('g:has_staged')");
      gate.open();
      await vim.untilMessage(/a\.js: Git ran before its fix/);
    } else {
      await vim.until(() => /Waiting for the fix before staging/.test(vim.screen()));
      gate.open();
      await vim.until("exists('g:has_staged')");
      assert.equal(git("show", ":a.js"), "f(1);\n");
    }
    assert.equal(project.read("a.js"), "f(1);\n");
    await vim.until(() => /keg:ready/.test(vim.screen()));
    assert.deepEqual(await vim.eval("g:states[:1]"), ["loading", "ready"]);

    // A plugin that writes by itself, and then sends the event.
    await vim.keys("og( 2 )\x1b:noautocmd write | doautocmd BufWritePost\r");
    await vim.until("getline(2) is# 'g(2);' && !&modified");
    assert.equal(project.read("a.js"), "f(1);\ng(2);\n");

    await vim.command("let g:ale_keg_save_wait = 60000");
    await vim.keys("oh( 3 )\x1b");
    await vim.keys("ddu:w\r");
    assert.equal(project.read("a.js"), "f(1);\ng(2);\nh(3);\n");
    await vim.keys("u:Gwrite\r");
    await vim.untilMessage(/You undid its fix/);
    await vim.untilFixed();
    assert.equal(project.read("a.js"), "f(1);\ng(2);\nh( 3 )\n");

    project.write("eslint.config.js", "module.exports = [");
    await vim.keys("oi( 4 )\x1b:w\r");
    await vim.untilMessage(/ESLint failed.*:ALEFix keg_prettier/);
    await vim.until("keg#Status() is# 'failed'");
    await vim.command("ALEFix keg_prettier");
    await vim.until("getline('$') is# 'i(4);'");
    project.write("eslint.config.js", flat({}));
    await vim.until("keg#Status() is# 'ready'");
    await vim.command("ALEDisableBuffer");
    await vim.until("g:states[-1] is# 'off'");

    await vim.command("edit b.md | setlocal formatexpr=keg#FormatExpr()");
    for (const keys of [":w\r", ":ALEFix\r", "gggqG", ":KegFix b.md\r"]) {
      await vim.keys(`:messages clear\r${keys}`);
      await vim.untilMessage(/would change the conflict marker in line 5/);
      assert.equal((await vim.lines()).join("\n") + "\n", CONFLICT, keys);
      assert.equal(project.read("b.md"), CONFLICT, keys);
    }

    for (const name of [".git/COMMIT_EDITMSG", "../notes.md", "main.py"]) {
      await vim.command(`edit ${name}`);
      await vim.until("keg#Status() is# 'off'");
      assert.equal(await vim.eval("exists('b:keg_warm_id')"), Number(name === "main.py"), name);
    }
  });

  test(":KegInfo warns of work done twice, and of none done", async (t) => {
    const project = createProject(t, { "a.tsx": "" }, null);
    const vim = await open(project, ["a.tsx"], [BEFORE]);
    const source = (lines) => vim.eval(`execute(${JSON.stringify(lines.split("\n"))})`);
    async function warnings() {
      await vim.command("KegInfo");
      await vim.until("search('^This buffer', 'nw')");
      const lines = await vim.lines();
      await vim.keys("q");
      return lines.filter((line) => line.includes("WARNING")).join("\n");
    }
    assert.match(await warnings(), /No keg fixer covers the filetype "typescriptreact"/);
    await source(
      "call add(g:ale_linters.typescriptreact, 'keg')\ncall add(g:ale_fixers.typescriptreact, 'keg')",
    );
    assert.match(await warnings(), /linter eslint does.*\n.*fixer eslint does.*\n.*fixer prettier/);
    await source(AFTER);
    assert.equal(await warnings(), "");
  });
});
