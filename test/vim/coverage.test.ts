// The config decides which files are linted, and not what the editor calls their type.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { ROOT, createProject } from "../support/project";

const NVIM = process.env.NVIM_CURRENT;
const covering = (...files) =>
  `module.exports = [{ files: ${JSON.stringify(files)}, rules: { semi: 2 } }];\n`;
/** Each name, with the filetype that the vimrc gives it. ALE has its own list for some. */
const TYPES = {
  "a.tmpl": "htmlangular",
  "netlify.toml": "toml",
  "compose.yml": "yaml.docker-compose",
  "a.txt": "text",
  "a.unknown": "",
};
const SET_TYPES = Object.entries(TYPES).map(
  ([name, type]) => `autocmd BufRead ${name} setlocal filetype=${type}`,
);
const FILES = {
  "eslint.config.js": covering(...Object.keys(TYPES)),
  ...Object.fromEntries(Object.keys(TYPES).map((name) => [name, "f()\n"])),
  "other.toml": "f()\n",
  "other.unknown": "f()\n",
  "image.bin": Buffer.from([0xff, 0, 0xfe, 10]),
};
const REQUESTS = "map(copy(ale#history#Get(bufnr(''))), 'string(v:val.command)')";
const open = (project, editor, ...vimrc) =>
  Editor.open(project, editor, { vimrc: [...FIX_ON_SAVE, ...SET_TYPES, ...vimrc] });

inEachEditor((editor) => {
  test("a covered file is linted and fixed whatever its filetype, and no other is sent", async (t) => {
    const project = createProject(t, FILES);
    const vim = await open(project, editor, "let g:ale_keg_save_wait = 60000", "set cmdheight=3");
    for (const name of Object.keys(TYPES)) {
      await vim.command(`edit ${name}`);
      await vim.untilRules(["semi"]);
      await vim.until("keg#Status() is# 'ready'");
    }
    assert.match((await project.eslint(Object.keys(TYPES))).stdout, /5 problems/);
    vim.type(":KegAction\r");
    await vim.until(() => /Disable semi for this line/.test(vim.screen()));
    vim.type("\x1b");
    await vim.until("mode() is# 'n'");
    await vim.command("write");
    assert.equal(project.read("a.unknown"), "f();\n");
    await vim.command("edit a.txt");
    vim.type(":ALEHover\r");
    await vim.until(() => /Require or disallow semicolons/.test(vim.screen()));
    await vim.keys("\x1b:pclose\r");

    for (const name of ["++bin +setfiletype\\ toml image.bin", "other.unknown", "other.toml"]) {
      await vim.command(`edit ${name}`);
      await vim.until(`${REQUESTS} != [] && keg#Status() is# 'off'`);
      await vim.keys("Ag\x1bu:ALELint\r:write\r");
      await vim.until("!ale#engine#IsCheckingBuffer(bufnr(''))");
      assert.doesNotMatch(String(await vim.eval(REQUESTS)), /vim-(lint|fix|warm)/, name);
      assert.deepEqual(await vim.eval("ale#engine#GetLoclist(bufnr(''))"), [], name);
    }
    assert.doesNotMatch(await vim.messages(), /keg:|E\d+:/);

    await vim.command("split other.unknown");
    assert.equal(await vim.eval("&filetype"), "");
    project.write("eslint.config.js", covering("other.*"));
    await vim.untilRules(["semi"]);
    await vim.until("len(ale#engine#GetLoclist(bufnr('other.toml')))");
  });

  test("the user's choice of linters holds for each filetype, and so do ALE's defaults", async (t) => {
    const marker = 'require("fs").writeFileSync(__dirname + "/ran", "");';
    const project = createProject(t, {
      ...FILES,
      "eslint.config.js": marker + FILES["eslint.config.js"],
    });
    const vim = await Editor.open(project, editor, { vimrc: SET_TYPES });
    const settings = [
      "let g:ale_linters = {'toml': [], 'yaml': ['yamllint'], 'keg': [], 'text': [], 'htmlangular': []}",
      "let g:ale_linters = {} | let g:ale_linters_explicit = 1",
      "let g:ale_linters_explicit = 0 | let g:ale_linters_ignore = ['keg']",
      "let g:ale_linters_ignore = [] | let g:ale_pattern_options = {'^': {'ale_linters': []}}",
      "let g:ale_pattern_options = {'^': {'ale_enabled': 0}}",
    ];
    for (const setting of settings) {
      await vim.command(setting);
      for (const name of Object.keys(TYPES)) {
        await vim.keys(`:edit ${name}\r:ALELint\r`);
        assert.doesNotMatch(String(await vim.eval(REQUESTS)), /check\.js|keg vim-/, setting + name);
      }
      await vim.command("silent %bwipeout");
    }
    assert.ok(!project.exists("ran"));

    await vim.command("unlet g:ale_pattern_options | edit compose.yml");
    await vim.untilRules(["semi"]);
    assert.match(
      String(await vim.eval("map(ale#linter#Get(&filetype), 'v:val.name')")),
      /yamllint/,
    );
    await vim.keys(":let g:ale_linters_explicit = 1\r:ALELint\r");
    await vim.untilRules([]);
  });

  test("under eslintrc too, only what the config covers is sent", async (t) => {
    const config = { overrides: [{ files: ["*.toml"], rules: { semi: 2 } }], rules: { semi: 2 } };
    const files = { ".eslintrc.json": config, tool: "#!/usr/bin/env zx\nf()\n", plain: "a b\n" };
    const project = createProject(t, { ...FILES, ...files, "eslint.config.js": null }, "eslint8");
    const vim = await open(project, editor, "autocmd BufRead tool setlocal filetype=");
    for (const name of ["a.txt", "plain"]) {
      await vim.keys(`:edit ${name}\rAg\x1b:write\r:ALELint\r`);
      await vim.until(`${REQUESTS} != [] && keg#Status() is# 'off'`);
      assert.doesNotMatch(String(await vim.eval(REQUESTS)), /vim-(lint|fix|warm)/, name);
    }
    for (const name of ["netlify.toml", "tool"]) {
      await vim.command(`edit ${name}`);
      await vim.untilRules(["semi"]);
    }
    assert.equal(await vim.eval("getbufvar('plain', '&filetype')"), "");
  });

  test("outside a project nothing runs, until a config is saved there", async (t) => {
    const project = createProject(t, { ...FILES, "a.js": "f()\n" });
    project.write({ "package.json": null, "eslint.config.js": null });
    const vim = await open(project, editor);
    await vim.command("edit netlify.toml");
    assert.equal(await vim.eval("exists('*keg#daemon#request#Send')"), 0);
    for (const name of ["a.unknown", "a.js", "netlify.toml"]) {
      await vim.keys(`:edit ${name}\rAg\x1bu:write\r:ALELint\r`);
      assert.doesNotMatch(String(await vim.eval(REQUESTS)), /check\.js|keg vim-/, name);
    }
    assert.ok(!project.exists("../run/keg"));

    await vim.keys(`:split eslint.config.js\ri${FILES["eslint.config.js"]}\x1b:write\r:wincmd p\r`);
    await vim.untilRules(["semi"]);
  });
});

test(
  "Neovim's own client attaches to the files that are covered, and to no others",
  { skip: !NVIM && "NVIM_CURRENT does not name a Neovim of 0.11 or later" },
  async (t) => {
    const project = createProject(t, { ...FILES, "../outside.toml": "" });
    const vimrc = [
      ...SET_TYPES,
      "lua vim.lsp.config('keg', { settings = { keg = { fixOnSave = true } } })",
      "lua vim.lsp.enable('keg')",
    ];
    const vim = await Editor.open(project, NVIM, { plugins: [ROOT], vimrc });
    const clients = (filter) => vim.eval(`luaeval('#vim.lsp.get_clients({ ${filter} })')`);
    const hasProblem = "luaeval('(vim.diagnostic.get(0)[1] or {}).code') is# 'semi'";
    await vim.command("edit ../outside.toml");
    assert.equal(await clients("_uninitialized = true"), 0);

    for (const name of Object.keys(TYPES)) {
      await vim.command(`edit ${name}`);
      await vim.until(hasProblem);
    }
    await vim.command("edit!");
    await vim.until(async () => (await clients("bufnr = 0")) === 1);
    project.write("eslint.config.js", covering(...Object.keys(TYPES), "cold.*"));
    project.write("cold.unknown", "f()\n");
    await vim.command("edit cold.unknown | write");
    assert.equal(project.read("cold.unknown"), "f();\n");

    for (const name of ["++bin image.bin", "other.unknown"]) {
      await vim.keys(`:edit ${name}\r:write\r`);
      assert.equal(await clients("bufnr = 0"), 0, name);
    }
    assert.doesNotMatch(await vim.messages(), /keg:|E\d+:/);
    project.write("eslint.config.js", covering("other.*"));
    await vim.until(hasProblem);
  },
);
