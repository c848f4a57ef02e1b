// The linter keg_lsp, where it must stay out of the way.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, inEachEditor } from "../support/editor";
import { createProject, flat } from "../support/project";

const SERVERS =
  "len(filter(copy(ale#history#Get(bufnr(''))), 'string(v:val.command) =~# \"keg-lsp\"'))";
const ONLY_KEG = "let g:ale_linters = {'javascript': ['keg']}";

inEachEditor((editor) => {
  test("keg_lsp serves :ALEHover before any lint, and is no server for the rest", async (t) => {
    const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }), "a.js": "f()\n" });
    const vimrc = [ONLY_KEG, "let g:ale_lint_on_enter = 0", "set cmdheight=3"];
    const vim = await Editor.open(project, editor, { files: ["a.js"], vimrc });
    vim.type(":ALEHover\r");
    await vim.until(() => /Require or disallow semicolons/.test(vim.screen()));

    await vim.keys("\x1b:pclose | ALERename\r");
    assert.match(await vim.messages(), /No active LSPs/);
    assert.equal(await vim.eval("ale#completion#CanProvideCompletions()"), 0);
  });

  test("ALE's right-click menu offers keg's fixes, and no renaming", async (t) => {
    const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }), "a.js": "f()\n" });
    const vimrc = [ONLY_KEG, "let g:ale_popup_menu_enabled = 1"];
    const vim = await Editor.open(project, editor, { files: ["a.js"], vimrc });
    await vim.untilRules(["semi"]);
    await vim.command("doautocmd MenuPopup n");
    assert.doesNotMatch(await vim.eval("execute('nmenu PopUp')"), /Rename/);
    vim.type(":emenu PopUp.Quick\\ Fix\\.\\.\\.\r");
    await vim.until(() => /Disable semi for this line/.test(vim.screen()));
  });

  test("where keg is off, hover and code actions run none of the project's code", async (t) => {
    const marker = 'require("fs").writeFileSync(__dirname + "/ran", ""); module.exports = [{}];';
    const project = createProject(t, { "eslint.config.js": marker });
    const switches = {
      "ignored.js": { ale_linters_ignore: ["keg"] },
      "by-filetype.js": { ale_linters_ignore: { javascript: ["keg"] } },
      "disabled.js": { ale_enabled: 0 },
    };
    const vimrc = [ONLY_KEG, `let g:ale_pattern_options = ${JSON.stringify(switches)}`];
    const vim = await Editor.open(project, editor, { vimrc });
    for (const name of Object.keys(switches)) {
      await vim.keys(`:edit ${name}\r:ALEHover\r:ALECodeAction\r`);
      assert.equal(await vim.eval(SERVERS), 0, name);
      await vim.command("KegInfo");
      assert.match(await vim.eval("getline(1)"), /runs nothing here/);
      await vim.keys("q");
    }
    assert.ok(!project.exists("ran"));
  });
});
