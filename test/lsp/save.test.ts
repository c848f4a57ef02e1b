// Fix on save in a Neovim without ALE, set up as docs/lsp.md says.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Editor } from "../support/editor";
import { addGate } from "../support/gate";
import { ROOT, createProject } from "../support/project";

const NVIM = process.env.NVIM_CURRENT;
const skip = !NVIM && "NVIM_CURRENT does not name a Neovim of 0.11 or later";
const RECIPES = Array.from(
  fs.readFileSync(join(ROOT, "docs/lsp.md"), "utf8").matchAll(/```lua\n([^`]*)```/g),
  (match) => match[1],
);
const recipe = (word) => ["lua << END", RECIPES.find((each) => each.includes(word)), "END"];
// On a busy machine a fix can outlast the usual wait.
const PATIENT = "lua vim.lsp.config('keg', { settings = { keg = { saveWait = 600000 } } })";
const COUNT_WRITES = ["let g:writes = 0", "autocmd BufWritePost * let g:writes += 1"];
const [TYPED, FIXED] = ['var a = f( "é😀" )\n', 'let a = f("é😀");\n'];

test("Neovim's own client fixes on save", { skip }, async (t) => {
  const project = createProject(t, { ".prettierrc": "{}", "cold.js": TYPED });
  const gate = addGate(project, { "no-var": 2 });
  const open = (files, ...vimrc) => Editor.open(project, NVIM, { plugins: [ROOT], files, vimrc });

  await t.test("before the server has started, under :wq", async () => {
    const vim = await open([], ...recipe("fixOnSave"));
    vim.type(":edit cold.js | wq\r");
    assert.equal(await vim.untilExit(), 0);
    assert.equal(project.read("cold.js"), FIXED);
  });

  const vim = await open([], ...recipe("fixOnSave"), PATIENT, ...COUNT_WRITES);
  async function save(name, text, keys = ":write\r") {
    project.write(name, text);
    await vim.keys(`:edit ${name}\r${keys}`);
    return project.read(name, typeof text === "string" ? "utf8" : null);
  }

  await t.test("with both tools in one write, and not again once it is undone", async () => {
    assert.equal(await save("a.js", TYPED), FIXED);
    assert.equal(await vim.eval("g:writes"), 1);
    await vim.keys("u:write\r");
    assert.equal(project.read("a.js"), TYPED);
    await vim.untilMessage(/You undid its fix/);
  });

  await t.test("from a fix that it worked out ahead", async () => {
    // Only a fix has ESLint see the fixed text.
    const fixed = 'let ahead = f( "é😀" )\n';
    const rule = `{ create: (c) => (require("fs").appendFileSync(${JSON.stringify(project.path("../seen"))}, c.sourceCode.text), {}) }`;
    project.write({
      "../seen": "",
      "ahead/eslint.config.js": `module.exports = [{ plugins: { x: { rules: { r: ${rule} } } }, rules: { "x/r": 2, "no-var": 2 } }];`,
    });
    await save("ahead/a.js", fixed.replace("let", "var"), "");
    await vim.until(() => project.read("../seen").includes(fixed));
  });

  await t.test("with the line breaks that Prettier wants", async () => {
    assert.equal(await save("dos.js", "f( 1 )\r\ng( 2 )"), "f(1);\ng(2);\n");
  });

  await t.test("in each buffer of :wall, but not for a copy", async () => {
    await save("one.js", "", "if( 1 )\x1b");
    await save("two.js", "", "ig( 2 )\x1b:write copy.js\r");
    assert.deepEqual([project.read("copy.js"), await vim.lines()], ["g( 2 )\n", ["g( 2 )"]]);
    await vim.command("silent wall");
    assert.deepEqual([project.read("one.js"), project.read("two.js")], ["f(1);\n", "g(2);\n"]);
  });

  await t.test("or saves the text as typed, and says why", async () => {
    assert.equal(await save("broken.js", "var = ;\n"), "var = ;\n");
    await vim.untilMessage(/keg: broken\.js:1:5: Parsing error/);

    const bytes = Buffer.from('f( "\xff" )\n', "latin1");
    assert.deepEqual(
      await save("bytes.js", bytes, ":edit ++enc=utf-8 ++bad=keep\r:write!\r"),
      bytes,
    );
    await vim.untilMessage(/not valid UTF-8/);

    gate.close();
    await save("slow.js", "", "ivar slow\x1b");
    vim.type(":write\r");
    await vim.until("keg#save#IsWriting()");
    vim.type("\x03");
    await vim.until(() => project.read("slow.js") === "var slow\n");
    gate.open();
    await vim.until(() => project.read("slow.js") === "let slow;\n");
  });

  // conform.nvim is in no registry. Without CONFORM_DIR, this calls the formatter as it does.
  await t.test("only through conform.nvim, if the setting is off", async () => {
    const conform = process.env.CONFORM_DIR;
    const byHand = `lua vim.lsp.enable('keg'); function Format()
      local formatter, context = require('conform.formatters.keg'), { buf = vim.fn.bufnr() }
      assert(formatter:condition(context))
      formatter:format(context, vim.fn.getline(1, '$'), function(failure, lines)
        vim.api.nvim_buf_set_lines(context.buf, 0, -1, true, lines or { failure })
      end) end`.replaceAll("\n", " ");
    const other = await open(
      [],
      ...(conform ? [`set runtimepath+=${conform}`, ...recipe("conform")] : [byHand]),
    );
    const around = (text) => `keep();\n${text}keep();\n`;
    project.write("b.js", around(TYPED));
    await other.command("edit b.js");
    await other.until("luaeval('#vim.diagnostic.get(0)')");
    if (!conform) {
      await other.command("write");
      assert.equal(project.read("b.js"), around(TYPED));
      await other.command("lua Format()");
      await other.until("&modified");
    }
    await other.command("write");
    assert.equal(project.read("b.js"), around(FIXED));
  });
});
