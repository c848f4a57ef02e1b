// All that is particular to a tool is in its file under autoload/keg/tools/.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ALE_DIR, EDITORS, Editor } from "../support/editor";
import { ROOT, createProject } from "../support/project";

const PARTS = ["autoload", "lsp", "lua", "plugin", "syntax"];

test("no Vim script or Lua names a tool, but the tool's own file", () => {
  const naming = PARTS.flatMap((part) =>
    fs.readdirSync(join(ROOT, part), { recursive: true }).map((name) => join(part, name)),
  )
    .filter((name) => /\.(vim|lua)$/.test(name))
    .filter((name) =>
      /eslint|prettier|\bxo\b|oxlint|oxfmt|biome|stylelint/i.test(
        fs.readFileSync(join(ROOT, name), "utf8"),
      ),
    );
  const tools = fs.readdirSync(join(ROOT, "autoload/keg/tools"));
  assert.deepEqual(naming.sort(), tools.map((name) => `autoload/keg/tools/${name}`).sort());
});

test("one new file gives a tool its config, its option and its fixer", async (t) => {
  const project = createProject(t, {});
  const keg = join(project.base, "keg");
  for (const part of PARTS) fs.cpSync(join(ROOT, part), join(keg, part), { recursive: true });
  project.write(
    join(keg, "autoload/keg/tools/acme.vim"),
    `function! keg#tools#acme#Define() abort
      return {'name': 'acme', 'title': 'Acme', 'fixer': 'keg_acme', 'summary': 'Acme', 'lints': 1,
      \\ 'filetypes': ['text'], 'config_files': ['acme\\.toml'], 'options': {'acmeFlags': 'acme_options'}}
    endfunction\n`,
  );
  project.write("acme.toml", "");
  const vim = await Editor.open(project, EDITORS[0], {
    plugins: [ALE_DIR, keg],
    vimrc: ["let g:ale_acme_options = '--strict'"],
  });
  await vim.command("KegLint!");
  assert.equal(await vim.eval("keg#load#scope#HasLinterConfig(getcwd() . '/a.txt')"), 1);
  assert.equal(await vim.eval("keg#buffer#Options(1).acmeFlags"), "--strict");
  assert.equal(await vim.eval("exists('*' . ale#fix#registry#GetFunc('keg_acme'))"), 1);
  assert.deepEqual(
    await vim.eval("keg#ale#fixers#Tools(['keg'])"),
    "acme biome eslint oxfmt oxlint prettier stylelint".split(" "),
  );
  for (const name of ["Both", "Eslint", "Prettier"]) {
    assert.equal(await vim.eval(`exists('*keg#fix#${name}')`), 1);
  }
});
