// A day in a Neovim without ALE. One editor and one project serve all the checks.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor } from "../support/editor";
import { addGate } from "../support/gate";
import { ROOT, createProject } from "../support/project";

const NVIM = process.env.NVIM_CURRENT;
const skip = !NVIM && "NVIM_CURRENT does not name a Neovim of 0.11 or later";
const SETTINGS =
  "{ fixOnSave = true, saveWait = 50, severity = { semi = 'off' }, noFix = { 'no-var' } }";
const DIAGNOSTICS = `luaeval("vim.tbl_map(function(d) return (d.lnum + 1) .. ' ' .. d.message end, vim.diagnostic.get(0))")`;

test("Neovim without ALE has all of keg", { skip }, async (t) => {
  const project = createProject(t, {
    "package.json": { keg: { stateless: ["./eslint.config.js"] } },
    ".prettierrc": "{}",
    ".prettierignore": "ignored.js\n",
    "it's 100%/a.js": "var a = f( 1 )\n",
    "it's 100%/b.js": "var b = f( 2 )\n",
    "ignored.js": "f( 3 );\n",
    "data.json": '{\n  "a": 1\n}\n',
  });
  const gate = addGate(project, { "no-var": 2, semi: 2 });
  gate.close();
  const vimrc = [
    `lua vim.lsp.config('keg', { settings = { keg = ${SETTINGS} } }); vim.lsp.enable('keg')`,
    "let g:progress = []",
    "lua vim.api.nvim_create_autocmd('LspProgress', { callback = function(event) vim.cmd(('call add(g:progress, %q)'):format(event.data.params.value.kind)) end })",
  ];
  const options = { plugins: [ROOT], cwd: "it's 100%", files: ["a.js"], vimrc };
  const vim = await Editor.open(project, NVIM, options);
  const text = async () => (await vim.lines()).join("\n");

  await t.test("a cold load shows, and a save during it is fixed late", async () => {
    await vim.until(() => /Loading the linters/.test(vim.screen()));
    await vim.until("keg#Status() is# 'loading' && g:progress ==# ['begin']");
    await vim.keys("A \x1b:write\r");
    assert.equal(project.read("it's 100%/a.js"), "var a = f( 1 ) \n");
    gate.open();
    await vim.until(() => project.read("it's 100%/a.js") === "var a = f(1);\n");
    await vim.until("keg#Status() is# 'ready' && g:progress[-1] is# 'end' && !&modified");
  });

  await t.test("the commands run, with the server's settings", async () => {
    await vim.command("KegLint b.js");
    await vim.untilMessage(/keg: 2 problems/);
    assert.match(String(await vim.eval("map(getqflist(), 'v:val.text')")), /no-var.*Not formatted/);
    await vim.keys(":KegLint!\r:cclose\r:KegFix b.js\r");
    await vim.untilMessage(/keg: Fixed 1 of 1 file/);
    assert.equal(project.read("it's 100%/b.js"), "var b = f(2);\n");

    await vim.keys(
      ":cclose\r:lua vim.ui.select = function(_, _, choose) choose('', 1) end\r:KegAction\r",
    );
    await vim.until("getline(1) is# 'let a = f(1);'");
    await vim.command("KegProfile");
    await vim.until("search('one lint after an edit', 'nw')");
    await vim.keys("q:KegInfo\r");
    await vim.until("search('This buffer', 'nw')");
    assert.match(await text(), /ESLint 10[^]*own client is attached[^]*saveWait = 50/);
    vim.type("q:silent checkhealth keg\r");
    await vim.until("&filetype is# 'checkhealth' && search('This buffer', 'nw')");
    assert.match(await text(), /OK.* ESLint 10[^]*own client is attached/);
    await vim.command("bwipeout");
  });

  await t.test("the formatter's faults are shown", async () => {
    await vim.command("edit ../ignored.js");
    await vim.until("keg#Status() is# 'ready'");
    await vim.command("lua vim.lsp.buf.format({ async = true })");
    await vim.untilMessage(/keg: Not formatted: Ignored by/);

    await vim.command("edit ../data.json");
    await vim.until("keg#Status() is# 'ready'");
    await vim.keys("jA 2\x1b:write\r");
    await vim.until(`get(${DIAGNOSTICS}, 0, '') =~# '^2 Prettier cannot parse data.json'`);
    await vim.keys("u");
    await vim.until(`empty(${DIAGNOSTICS})`);
  });

  await t.test(":KegRestart gives a new daemon, and logs no kill of a busy worker", async () => {
    const { pid } = await project.status();
    gate.close();
    await vim.keys(":edit! b.js\rof()\x1b");
    await vim.until(gate.isReached);
    await vim.command("KegRestart");
    await vim.untilMessage(/keg: Restarted/);
    assert.notEqual((await project.status()).pid, pid);
    const { stdout: log } = await project.bin("keg", ["log"]);
    assert.match(log, /Worker \d+ ended/);
    assert.doesNotMatch(log, /ended with SIG/);
    assert.doesNotMatch(await vim.messages(), /E\d+:|ALE/);
  });
});

test(
  "Neovim without ALE fixes a write with ++p, and tells of a broken config",
  { skip },
  async (t) => {
    const project = createProject(t, {
      "eslint.config.js": "module.exports = [{ rules: { semi: 2 } }];",
      "a.js": "a\n",
    });
    const vimrc = [
      `lua vim.lsp.config('keg', { settings = { keg = { fixOnSave = true } } }); vim.lsp.enable('keg')`,
    ];
    const vim = await Editor.open(project, NVIM, { plugins: [ROOT], files: ["a.js"], vimrc });
    await vim.until("keg#Status() is# 'ready'");
    await vim.keys(":write ++p\r");
    await vim.until(() => project.read("a.js") === "a;\n");

    project.write({
      "package.json": { devDependencies: { absent: "1" } },
      "eslint.config.js": "require('absent');",
    });
    await vim.keys("A \x1b");
    await vim.until("keg#Status() is# 'failed'");
    await vim.keys(":write\r");
    await vim.untilMessage(/Run `npm install`: absent is not installed/);
  },
);
