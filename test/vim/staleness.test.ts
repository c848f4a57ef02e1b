// What is on show, and what undo brings back, after moments in which keg could lose track.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { openInterruptible } from "../support/interrupt";
import { ROOT, createProject, flat } from "../support/project";

const NVIM = process.env.NVIM_CURRENT;
const FILES = { "eslint.config.js": flat({ semi: 2 }), "a.js": "f()\n" };

inEachEditor((editor) => {
  test("problems follow a change though CTRL-C hid it, or no daemon saw it", async (t) => {
    const project = createProject(t, FILES);
    const { vim, stopAt, interrupt } = await openInterruptible(project, editor, {
      files: ["a.js"],
      vimrc: ["set updatetime=50", "let g:ale_lint_on_insert_leave = 0"],
    });
    await vim.untilRules(["semi"]);
    const change = (rule) => project.write("eslint.config.js", flat({ [rule]: 2 }));

    await stopAt("request.vim s:OnLine: call keg#lint#RefreshSoon");
    change("no-undef");
    assert.equal(await interrupt(), true);
    await vim.untilRules(["no-undef"]);

    await stopAt("lint.vim s:SendText");
    vim.type("rg:ALELint\r");
    assert.equal(await interrupt(), true);
    await vim.until("ale#engine#GetLoclist(1)[0].text =~# \"'g'\"");

    vim.type("i");
    await vim.until("mode() is# 'i' && filter(g:steps, 0) == {}");
    change("semi");
    await vim.until("match(keys(g:steps), 'keg#lint#Refresh:') >= 0");
    vim.type("\x1b");
    await vim.untilRules(["semi"]);

    await vim.command("set updatetime=600000");
    await project.bin("keg", ["stop"]);
    change("no-undef");
    await vim.keys(":set updatetime=50\rl");
    vim.type("h");
    await vim.untilRules(["no-undef"]);
  });

  test("undoing a fix brings back the line breaks and the final newline", async (t) => {
    const texts = { "both.js": "f( 1 )\r\ng( 2 )\r\n", "breaks.js": "f(1);\r\ng(2);\r\n" };
    const project = createProject(t, { ".prettierrc": "{}", "end.js": "f(1);\ng(2);", ...texts });
    const vimrc = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 60000", "set nofixendofline"];
    const vim = await Editor.open(project, editor, { vimrc });
    for (const name of [...Object.keys(texts), "end.js"]) {
      const typed = project.read(name);
      await vim.keys(`:edit ${name}\r:write\r`);
      assert.equal(project.read(name), "f(1);\ng(2);\n");
      await vim.keys("u:write\r");
      assert.equal(project.read(name), typed);
      await vim.keys("\x12");
      await vim.until("&fileformat is# 'unix' && &endofline");
    }
  });
});

test(
  "in Neovim's own client, problems follow a change that no daemon saw",
  { skip: !NVIM && "NVIM_CURRENT does not name a Neovim of 0.11 or later" },
  async (t) => {
    const project = createProject(t, {
      ...FILES,
      "eslint.config.js": 'module.exports = require("./rules.js");',
      "rules.js": flat({ semi: 2 }),
    });
    const vimrc = ["lua vim.lsp.enable('keg')", "set updatetime=600000"];
    const vim = await Editor.open(project, NVIM, { plugins: [ROOT], files: ["a.js"], vimrc });
    const shows = (rule) =>
      vim.until(`luaeval('(vim.diagnostic.get(0)[1] or {}).code') is# '${rule}'`);
    await shows("semi");
    await project.bin("keg", ["stop"]);
    project.write("rules.js", flat({ "no-undef": 2 }));
    await vim.command("doautocmd FocusGained");
    await shows("no-undef");
  },
);
