import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, createProject, flat, run } from "../support/project";

const NVIM = process.env.NVIM_CURRENT;
const skip = !NVIM && "NVIM_CURRENT does not name a Neovim of 0.11 or later";

test("Neovim's own client shows, explains, fixes and formats", { skip }, async (t) => {
  const name = "my app é/[id]/a+b.js";
  const project = createProject(t, {
    "eslint.config.js": flat({ "no-var": 2, semi: 2 }),
    ".prettierrc": "{}",
    "unended.js": "f( 1 )",
    [name]: '"😀é"; var a;\nf( 1 )\n',
  });
  const args = ["--clean", "-l", join(__dirname, "neovim.lua"), ROOT, process.execPath, name];
  const { code, stdout, stderr } = await run(NVIM, args, { cwd: project.root, env: project.env });
  assert.equal(code, 0, stderr);

  const seen = JSON.parse(stdout);
  assert.match(seen.hover, /^`no-var`: Require/);
  assert.equal(seen.fixed, '"😀é"; let a;\nf( 1 )');
  assert.equal(seen.disabled, '"😀é"; let a;\n// eslint-disable-next-line no-undef\nf( 1 )');
  assert.equal(project.read(name), await project.format(name, `${seen.disabled}\na;a\n`));
  assert.equal(project.read("unended.js"), "f(1);\n");
});
