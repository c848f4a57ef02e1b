// Plugin managers: loading late, and updating under a running editor. vim-plug and lazy.nvim are in
// no registry, so these tests take the steps that they take.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { clone, commit, lendPackages, release } from "./install-support";
import { ALE_DIR, EDITORS, Editor, FIX_ON_SAVE, inEachEditor, quote } from "./support/editor";
import { ROOT, createProject, flat } from "./support/project";
import { fullTier } from "./support/tiers";

const NVIM = process.env.NVIM_CURRENT;
const FILES = {
  "eslint.config.js": flat({ semi: "error" }),
  ".prettierrc": "{}",
  "a.js": "f( 1 )\n",
  "other/eslint.config.js": flat({ "no-var": "error" }),
  "other/b.js": "var b;\n",
};

const LOAD = [
  "let g:ale_keg_save_wait = 60000",
  "function! Load(...) abort",
  "  for l:directory in a:000",
  "    let &runtimepath .= ',' . l:directory",
  "    execute 'source' globpath(l:directory, 'plugin/*.vim')",
  "  endfor",
  "endfunction",
];
const load = (...directories) => `call Load(${directories.map(quote).join(", ")})`;

inEachEditor((editor) => {
  test("keg can be loaded late", async (t) => {
    const marker = 'require("fs").writeFileSync(__dirname + "/ran", ""); module.exports = [{}];';
    const project = createProject(t, { ...FILES, "off/eslint.config.js": marker, "off/c.js": "" });
    const open = (plugins, files, ...vimrc) =>
      Editor.open(project, editor, { plugins, files, vimrc: [...FIX_ON_SAVE, ...LOAD, ...vimrc] });
    async function lintsAndFixes(vim) {
      await vim.until("exists('g:loaded_keg')");
      await vim.untilRules(["semi"]);
      await vim.command("write");
      assert.equal(project.read("a.js"), "f(1);\n");
      assert.doesNotMatch(await vim.messages(), /keg:|E\d+:/);
      await vim.close();
      project.write("a.js", FILES["a.js"]);
    }

    await t.test("with ALE, on the filetype of a later buffer", async () => {
      const loading = `${load(ALE_DIR, ROOT)} | doautocmd FileType`;
      const vim = await open(
        [],
        ["notes.txt"],
        `autocmd FileType javascript ++once ++nested ${loading}`,
      );
      await vim.command("edit a.js");
      await lintsAndFixes(vim);
    });

    await t.test("after ALE has linted that filetype without it", async () => {
      const vim = await open([ALE_DIR], ["a.js"]);
      await vim.until("exists('*ale#linter#GetAll')");
      await vim.command(load(ROOT));
      await lintsAndFixes(vim);
    });

    await t.test("before ALE, with files on show, in one of which ALE is off", async () => {
      const vim = await open(
        [],
        ["off/c.js"],
        "let g:ale_pattern_options = {'/off/': {'ale_enabled': 0}}",
      );
      await vim.command("split a.js");
      await vim.command(load(ROOT, ALE_DIR));
      await lintsAndFixes(vim);
      assert.ok(!project.exists("off/ran"));
    });
  });
});

test("an open Vim goes on after updates have removed its daemon's build", fullTier(), async (t) => {
  const project = createProject(t, FILES);
  const keg = clone(project);
  lendPackages(join(keg, "dist"));
  const help = () => project.node([join(keg, "bin/keg"), "--help"]);
  const vim = await Editor.open(project, EDITORS[0], {
    files: ["a.js"],
    plugins: [ALE_DIR, keg],
  });
  await vim.untilRules(["semi"]);

  for (const version of ["Second", "Third"]) {
    release(keg, version);
    commit(keg);
    assert.match((await help()).stdout, new RegExp(`^${version}:`));
  }
  await vim.command("edit other/b.js");
  await vim.untilRules(["no-var"]);
  assert.equal(await vim.eval("exists('b:keg_last_error')"), 0);

  await t.test("and an update that does not build leaves the commands working", async () => {
    fs.writeFileSync(join(keg, "src/cli/keg.ts"), "not TypeScript {");
    commit(keg);
    assert.match((await help()).stderr, /keg could not build itself/);
    const { stdout, stderr } = await help();
    assert.match(stdout, /^Third:/);
    assert.equal(stderr, "");
  });
});

test(
  "vim.pack installs keg, and its language server outlives two updates",
  { skip: !NVIM && "NVIM_CURRENT does not name a Neovim of 0.12 or later" },
  async (t) => {
    const project = createProject(t, FILES);
    const origin = clone(project, "origin/keg");
    commit(origin);
    const keg = join(project.base, ".local/share/nvim/site/pack/core/opt/keg");
    const vimrc = [
      "set packpath&",
      `lua vim.pack.add({ 'file://${origin}' }, { confirm = false })`,
      "lua vim.lsp.enable('keg')",
      "set cmdheight=10",
    ];
    const vim = await Editor.open(project, NVIM, { plugins: [], vimrc });
    lendPackages(join(keg, "dist"));
    const shows = (rule) =>
      vim.until(`luaeval('(vim.diagnostic.get(0)[1] or {}).code') is# '${rule}'`);
    await vim.command("edit a.js");
    await shows("semi");

    for (const version of ["Second", "Third"]) {
      release(origin, version);
      commit(origin);
      await vim.command("lua vim.pack.update(nil, { force = true })");
      const { stdout } = await project.node([join(keg, "bin/keg"), "--help"]);
      assert.match(stdout, new RegExp(`^${version}:`));
    }
    await vim.command("edit other/b.js");
    await shows("no-var");
  },
);
