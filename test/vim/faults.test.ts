// Neither a changed ALE nor an error in keg may cost the user a save.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ALE_DIR, Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { openInterruptible } from "../support/interrupt";
import { ROOT, createProject, flat } from "../support/project";
import { byTier, fullTier } from "../support/tiers";

const FILES = { "eslint.config.js": flat({ semi: 2 }), ".prettierrc": "{}", "a.js": "f( 1 )\n" };
const PATIENT = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 60000"];
const INTERNALS = ["lines_before", "result_callback", "active_linter_list", "SetExitCode"];
const STRIDE = byTier("an error at more steps", { first: 24, full: 3 });

function aleWithRenamed(project, name) {
  const ale = join(project.base, "ale");
  for (const part of ["autoload", "lua", "plugin"]) {
    if (!fs.existsSync(join(ALE_DIR, part))) continue;
    fs.cpSync(join(ALE_DIR, part), join(ale, part), { recursive: true, dereference: true });
  }
  for (const script of fs.readdirSync(ale, { recursive: true })) {
    if (!/\.(vim|lua)$/.test(script)) continue;
    const text = project.read(join(ale, script));
    if (text.includes(name)) project.write(join(ale, script), text.replaceAll(name, `${name}2`));
  }
  return ale;
}

inEachEditor((editor) => {
  for (const name of INTERNALS) {
    test(
      `an ALE that has renamed ${name} gets plain jobs, and :KegInfo says so`,
      fullTier({ except: name === INTERNALS[0] }),
      async (t) => {
        const project = createProject(t, FILES);
        const plugins = [aleWithRenamed(project, name), ROOT];
        const vim = await Editor.open(project, editor, {
          files: ["a.js"],
          vimrc: PATIENT,
          plugins,
        });
        await vim.untilRules(["semi"]);
        await vim.keys("og( 2 )\x1b:write\r");
        await vim.until(() => project.read("a.js") === "f(1);\ng(2);\n");
        assert.match(await vim.eval("string(ale#history#Get(1))"), /keg-lint.*keg-fix/);
        await vim.untilRules([]);
        await vim.problems();
        await vim.command("KegInfo");
        await vim.until(`search('This ALE lacks .*${name}', 'n')`);
        assert.doesNotMatch(await vim.messages(), /E\d+:/);
      },
    );
  }

  test("an error at any step of a save stays inside keg, and the text is written", async (t) => {
    const project = createProject(t, FILES);
    const { vim, writeFailingAt } = await openInterruptible(project, editor, {
      files: ["a.js"],
      vimrc: [...PATIENT, "set cmdheight=10"],
      rows: 40,
    });
    await vim.untilRules(["semi"]);
    async function save(n, step) {
      await vim.keys(`ggcGf( ${n} )\x1b`);
      assert.equal(await writeFailingAt(step), "nothing", step);
      // A late fix may be halfway through its write.
      await vim.until(() => [`f( ${n} )\n`, `f(${n});\n`].includes(project.read("a.js")), step);
    }

    await save(0, "");
    const steps = (await vim.eval("g:steps_of_write"))
      .sort()
      .filter(
        (step, index) =>
          index % STRIDE === 0 ||
          /keg#save#Before: let l:fixers|lint.vim s:Start: let l:timer/.test(step),
      )
      // Such a step would fail before its statement has begun to protect anything.
      .filter((step) => !step.includes("g:keg_private.protect("))
      // These would leave the reply unread, and the save would wait for its whole time.
      .filter((step) => !/^(socket|request|wire|timer)\.vim|s:OnReply|s:MayFinish/.test(step));
    for (const [index, step] of steps.entries()) {
      await save(2 * index + 1, step);
      await save(2 * index + 2, "");
      assert.equal(project.read("a.js"), `f(${2 * index + 2});\n`, step);
    }
    await vim.untilMessage(/keg: .*E117: .* See :KegInfo/);
    assert.equal(await vim.eval("exists('b:ale_fix_on_save')"), 0);
  });
});
