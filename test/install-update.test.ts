// An update under a running editor, to a version that shares no private name with the last.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { clone, lendPackages } from "./install-support";
import { ALE_DIR, Editor, FIX_ON_SAVE, inEachEditor } from "./support/editor";
import { createProject, flat } from "./support/project";
import { fullTier } from "./support/tiers";

const NVIM = process.env.NVIM_CURRENT;
const [TYPED, FIXED] = ["f( 1 )\n", "f(1);\n"];
const FILES = { "eslint.config.js": flat({ semi: 2 }), ".prettierrc": "{}", "a.js": TYPED };
const VIMRC = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 60000", "set cmdheight=5"];

/** Renames the scripts and their functions, the Lua modules, the requests and the first job. */
function update(keg) {
  // ALE holds the names of the fixers' functions, so their script keeps its own.
  const script = /(keg#|autoload\/keg\/)(?!fix[#.])([a-z]+[#/])?[a-z]+(?=#[A-Z]|\.vim)/g;
  const others =
    /vim-(lint|fix|warm|covers|hello|write)|(?<!autoload\/)keg[./](save|client|covers)|setup\/check/g;
  const renamed = (text) => text.replace(script, "$&x").replace(others, "$&x");
  const files = ["autoload", "lsp", "lua", "plugin", "setup", "src"]
    .flatMap((part) =>
      fs.readdirSync(join(keg, part), { recursive: true }).map((name) => join(part, name)),
    )
    .filter((name) => /\.\w+$/.test(name))
    .map((name) => [name, fs.readFileSync(join(keg, name), "utf8")]);
  for (const [name] of files) fs.rmSync(join(keg, name));
  for (const [name, text] of files) fs.writeFileSync(join(keg, renamed(name)), renamed(text));
}

/** As any of keg's commands does after an update. The third build removes the first. */
const build = (project, keg) => project.node([join(keg, "setup/install.js")]);

async function start(t, editor, { plugins = [ALE_DIR], ...options }) {
  const project = createProject(t, FILES);
  const keg = clone(project);
  lendPackages(join(keg, "dist"));
  const vim = await Editor.open(project, editor, { plugins: [...plugins, keg], ...options });
  async function saves(before = "") {
    await vim.keys(`ggcG${TYPED.trim()}\x1b:${before}write\r`);
    assert.equal(project.read("a.js"), FIXED);
    assert.doesNotMatch(await vim.messages(), /E\d+:|not fixed|rror|ENTER/);
  }
  async function stopDaemon() {
    await project.bin("keg", ["stop"]);
    await vim.command("sleep 50m");
  }
  return { project, keg, vim, saves, stopDaemon };
}

inEachEditor((editor) => {
  test("an editor keeps its scripts while their daemon lives, and then takes the new", async (t) => {
    const { project, keg, vim, saves } = await start(t, editor, {
      files: ["a.js"],
      vimrc: VIMRC,
    });
    await vim.untilRules(["semi"]);
    update(keg);
    await saves();
    project.write("b.js", TYPED);
    await vim.command("KegFix b.js");
    await vim.until(() => project.read("b.js") === FIXED);
    assert.equal(await vim.eval("exists('*keg#savex#Before')"), 0);

    // Vim hears of the daemon's end only after the write has begun.
    const status = await project.node([
      await vim.eval("keg#load#update#Program('keg')"),
      "status",
      "--json",
    ]);
    const { pid } = JSON.parse(status.stdout);
    await saves(`call system('kill -9 ${pid}; sleep 0.2') | `);
    assert.equal(await vim.eval("exists('*keg#savex#Before')"), 1);
    await vim.keys("og()\x1b");
    await vim.untilRules(["semi"]);
    assert.deepEqual(await vim.eval("map(copy(ale#engine#GetLoclist(1)), 'v:val.linter_name')"), [
      "keg",
    ]);
  });
});

inEachEditor((editor) => {
  test("an update that mends a failed build needs no command", async (t) => {
    const { keg, vim } = await start(t, editor, { vimrc: VIMRC });
    const source = join(keg, "src/cli/keg.ts");
    const text = fs.readFileSync(source);
    fs.writeFileSync(source, "not TypeScript {");
    await vim.command("edit a.js");
    await vim.untilMessage(/The build failed/);
    fs.writeFileSync(source, text);
    update(keg);
    await vim.keys("og()\x1b");
    await vim.untilRules(["semi", "semi"]);
  });

  test("an editor that has not used keg yet takes the new version", fullTier(), async (t) => {
    const vimrc = [...VIMRC, "set laststatus=2 statusline=%{keg#Status()}"];
    const { keg, vim, saves } = await start(t, editor, { vimrc });
    update(keg);
    await vim.command("edit a.js");
    await vim.untilRules(["semi"]);
    await saves();
    await vim.until("keg#Status() is# 'ready'");
  });

  test("each way into keg works as the first after an update", fullTier(), async (t) => {
    const { project, keg, vim, saves, stopDaemon } = await start(t, editor, {
      files: ["a.js"],
      vimrc: [...VIMRC, "set formatexpr=keg#FormatExpr()"],
    });
    const ways = {
      typing: () => vim.keys("og()\x1b").then(() => vim.untilRules(["semi", "semi"])),
      ":ALEFix": () => vim.command("ALEFix").then(() => vim.until("getline(1) is# 'f(1);'")),
      gq: () => vim.keys("gqq").then(() => vim.until("getline(1) is# 'f(1);'")),
      ":KegLint": () => vim.command("KegLint a.js").then(() => vim.untilMessage(/1 file read/)),
    };
    for (const [name, way] of Object.entries(ways)) {
      await t.test(name, async () => {
        await vim.keys(`ggcG${TYPED.trim()}\x1b`);
        await vim.untilRules(["semi"]);
        update(keg);
        await stopDaemon();
        await way();
        assert.doesNotMatch(await vim.messages(), /E\d+:|not fixed|rror/);
      });
    }

    await t.test("a save and a live list, once two updates have removed the build", async () => {
      await vim.command("cclose");
      for (let count = 0; count < 2; count++) {
        update(keg);
        await build(project, keg);
      }
      await saves();
      project.write("a.js", "g()\nh()\n");
      await vim.until("len(getqflist()) == 2");
    });
  });
});

test(
  "Neovim's own client goes over to the new scripts and their server together",
  { skip: !NVIM && "NVIM_CURRENT does not name a Neovim of 0.11 or later" },
  async (t) => {
    const vimrc = [
      "let g:keg_private_longest_wait = 60000 | set cmdheight=5",
      "lua vim.lsp.config('keg', { settings = { keg = { fixOnSave = true, saveWait = 600000 } } })",
      "lua vim.lsp.enable('keg')",
    ];
    const { project, keg, vim, saves } = await start(t, NVIM, { plugins: [], vimrc });
    const hasProblem = "luaeval('#vim.diagnostic.get(0)') == 1";
    update(keg);
    await vim.command("edit a.js");
    await vim.until(hasProblem);
    await saves();

    update(keg);
    await saves();
    assert.equal(await vim.eval("exists('*keg#savexx#Before')"), 0);

    await build(project, keg);
    update(keg);
    await build(project, keg);
    await saves();
    assert.equal(await vim.eval("exists('*keg#savexxx#Before')"), 1);
    await vim.keys("og()\x1b");
    await vim.until(hasProblem);
  },
);
