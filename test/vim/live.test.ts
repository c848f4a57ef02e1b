import assert from "node:assert/strict";
import { test } from "node:test";
import { EDITORS, Editor, inEachEditor } from "../support/editor";
import { createProject, flat } from "../support/project";
import { tsconfig, typedConfig } from "../support/typed";
import { fullTier } from "../support/tiers";

const placesIn = (id) =>
  `join(map(getqflist({'id': ${id}, 'items': 0}).items, 'fnamemodify(bufname(v:val.bufnr), ":t") . v:val.lnum'))`;
const untilListed = (vim, places, id = 0) => vim.until(`${placesIn(id)} is# '${places}'`);
const WINDOW = "getqflist({'winid': 0}).winid";

/** Holds up the lint of `held.js` for as long as `hold` is beside the project, unseen by keg. */
const HOLDING = `const { existsSync } = process.binding("fs");
const create = (context) => {
  const isHeld = () => context.filename.endsWith("held.js") && existsSync(__dirname + "/../hold");
  while (isHeld()) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
  return {};
};
const rules = { "p/hold": 2, semi: 2, "no-var": 2, "prefer-const": 2 };
module.exports = [{ plugins: { p: { rules: { hold: { create } } } }, rules }];
`;

function holdingProject(t, files) {
  const project = createProject(t, { "eslint.config.js": HOLDING, "../hold": "", ...files });
  const release = () => project.write("../hold", null);
  project.cleanups.push(release);
  return { project, release };
}

inEachEditor((editor) => {
  test(":KegLint follows the project, and leaves the user where they are", async (t) => {
    const files = { "b.js": "b()\nb()\nb()\n", "c.js": "c()\n", "held.js": "h()\n" };
    const { project, release } = holdingProject(t, files);
    const vim = await Editor.open(project, editor, { vimrc: ["let g:ale_linters_explicit = 1"] });
    await vim.command("KegLint");
    await vim.until(WINDOW);
    await vim.until(`${placesIn(0)} =~# '^b.js1 b.js2 b.js3'`);
    // A change during a pass, to a file that comes before the one in hand.
    project.write("c.js", "\nc()\n");
    await vim.command("silent cc 2");
    release();
    await untilListed(vim, "b.js1 b.js2 b.js3 c.js2 held.js1");
    const id = await vim.eval("getqflist({'id': 0}).id");
    const state = `[getqflist({'idx': 0}).idx, line('.', ${WINDOW}), bufname(''), line('.')]`;
    assert.deepEqual(await vim.eval(state), [2, 2, "b.js", 2]);

    project.write("a/new/a.js", "a()\n");
    await untilListed(vim, "a.js1 b.js1 b.js2 b.js3 c.js2 held.js1");
    assert.deepEqual(await vim.eval(state), [3, 3, "b.js", 2]);

    // Once the current problem is mended, the next is still the next.
    await vim.keys("A;\x1b:silent write\r");
    await untilListed(vim, "a.js1 b.js1 b.js3 c.js2 held.js1");
    await vim.command("silent cnext");
    assert.deepEqual(await vim.eval(state), [3, 3, "b.js", 3]);

    await vim.keys(":cclose\rox()\x1b:KegQuery Identifier[name='h']\r");
    await untilListed(vim, "held.js1");
    await vim.command("cclose");
    process.kill((await project.status()).pid, "SIGKILL");
    project.write("a", null);
    await untilListed(vim, "b.js1 b.js3 b.js4 c.js2 held.js1", id);
    await vim.command("silent edit!");
    await untilListed(vim, "b.js1 b.js3 c.js2 held.js1", id);
    assert.deepEqual(await vim.eval(`[${placesIn(0)}, ${WINDOW}]`), ["held.js1", 0]);

    await vim.command("KegLint!");
    await vim.untilMessage(/no longer follows/);
    await vim.command("let g:ale_pattern_options = {'/project/': {'ale_enabled': 0}} | KegLint");
    await vim.untilMessage(/4 problems.* ALE is off here/);
    await vim.command("KegLint!");
    await vim.untilMessage(/Nothing is running/);
    assert.doesNotMatch(await vim.messages(), /E\d+:/);
  });

  test(":KegFix fixes as a save would, but for what is modified or not UTF-8", async (t) => {
    const latin1 = Buffer.from("f( '\xe9' )\n", "latin1");
    const { project, release } = holdingProject(t, {
      ".prettierrc": "{}\n",
      ".prettierignore": "eslint.config.js\npackage.json\n",
      "shown.js": "a();b()\nvar kept = 1\nuse( kept )\n",
      "hidden.js": "h( )\r\n",
      "edited.js": "e( )\n",
      "held.js": "clean( );\n",
      "bad.js": "f(\n",
      "latin1.js": latin1,
      "deep/style.css": "a{top:0}",
      "image.png": Buffer.from([0x89, 0xff]),
    });
    const vimrc = ["let g:ale_keg_no_fix = ['prefer-const']", "let g:ale_linters_explicit = 1"];
    const vim = await Editor.open(project, editor, { files: ["hidden.js"], vimrc });
    await vim.keys(":silent edit shown.js\rGfk:KegFix\r:KegFix!\r");
    await vim.untilMessage(/Cancelled/);
    await vim.keys(":KegFix\r:silent split edited.js\rOtyped()\x1b\x17w");
    await vim.until(() => /Fixing: \d+%/.test(vim.screen()));
    release();
    await vim.untilMessage(/Fixed 4 of \d+ files\. edited\.js: Left alone.*2 more/);

    assert.deepEqual(
      ["shown.js", "hidden.js", "edited.js", "held.js", "deep/style.css"].map((name) =>
        project.read(name),
      ),
      [
        "a();\nb();\nlet kept = 1;\nuse(kept);\n",
        "h();\n",
        "e( )\n",
        "clean();\n",
        "a {\n  top: 0;\n}\n",
      ],
    );
    assert.deepEqual(project.read("latin1.js", null), latin1);
    assert.deepEqual(await vim.eval("[bufname(''), line('.'), col('.'), &modified]"), [
      "shown.js",
      4,
      5,
      0,
    ]);
    assert.deepEqual(await vim.lines("hidden.js"), ["h();"]);
    assert.equal(await vim.eval("getbufvar('hidden.js', '&fileformat')"), "unix");
    await vim.keys("u:checktime\r");
    assert.equal((await vim.lines())[0], "a();b()");
    await vim.command("KegInfo");
    await vim.until("search('last :KegFix', 'nw')");
    assert.match(
      (await vim.lines()).join("\n"),
      /bad\.js:\d.*\n.*latin1\.js: It is not valid UTF-8/,
    );
  });
});

test("through jobs, a changed type shows in callers that are not open", fullTier(), async (t) => {
  const project = createProject(t, {
    "eslint.config.js": typedConfig({ projectService: true }),
    "tsconfig.json": tsconfig(),
    "src/lib/run.ts": "export function run() {}\n",
    "src/app/caller.ts": 'import { run } from "../lib/run";\nrun();\n',
    "other/eslint.config.js": flat({ semi: 2 }),
    "other/a.js": "a()\n",
  });
  const vimrc = ["let g:ale_command_wrapper = 'env'", "let g:ale_linters_explicit = 1"];
  const vim = await Editor.open(project, EDITORS[0], { files: ["src/lib/run.ts"], vimrc });
  await vim.command("KegLint src/app other");
  await untilListed(vim, "a.js1");
  await vim.keys("wiasync \x1b:silent write\r");
  await untilListed(vim, "a.js1 caller.ts2");
  await vim.command("KegFix other");
  await untilListed(vim, "caller.ts2");
  await vim.command("KegLint!");
});
