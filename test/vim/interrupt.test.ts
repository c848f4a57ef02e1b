// CTRL-C ends whatever Vim script is running, though it was meant for something else.
import assert from "node:assert/strict";
import { test } from "node:test";
import { encodeWithSize } from "../../src/wire";
import { FIX_ON_SAVE, inEachEditor, quote } from "../support/editor";
import { addGate } from "../support/gate";
import { openInterruptible } from "../support/interrupt";
import { createProject } from "../support/project";
import { byTier, fullTier } from "../support/tiers";

/** Their fixes take two edits. */
const typed = (n) => `f( ${n} ); g();\nh();\ni(\n2);\n`;
const fixed = (n) => `f(${n});\ng();\nh();\ni(2);\n`;
const STRIDE = byTier("CTRL-C at more steps", { first: 64, full: 4 });
/** Where a text is half edited, or a setting of ALE's is yet to be put back. */
const ALWAYS = /s:Replace: call|s:End:/;

inEachEditor((editor) => {
  async function open(t, saveWait) {
    const project = createProject(t, { ".prettierrc": "{}", "a.js": "f()\n" });
    const gate = addGate(project);
    const { vim, ...rest } = await openInterruptible(project, editor, {
      files: ["a.js"],
      vimrc: [
        ...FIX_ON_SAVE,
        "filetype indent off | set noautoindent",
        `let g:ale_keg_save_wait = ${saveWait}`,
        "let [g:ale_lint_on_text_changed, g:ale_lint_on_insert_leave] = [0, 0]",
        "autocmd User ALELintPost if line('$') == 4 && getline(2) is# 'g();' | call Pass() | endif",
      ],
    });
    await vim.untilRules(["semi"]);
    const text = async () => `${(await vim.lines()).join("\n")}\n`;
    const enter = (n) => vim.keys(`ggcG${typed(n).trimEnd().replaceAll("\n", "\r")}\x1b`);
    const untilSaved = (n) => vim.until(() => project.read("a.js") === fixed(n));
    const saveLate = async (n) => {
      await enter(n);
      gate.close();
      await vim.command("write");
    };
    return { project, gate, vim, text, enter, saveLate, untilSaved, ...rest };
  }

  for (const [moment, step, nth] of [
    ["before its reply is read", "request.vim s:Finish: if !has_key", 1],
    ["as its reply is dealt with", "fix.vim s:OnReply: let a:fix.reply", 1],
    ["between two of its edits", "edit.vim s:Replace: let l:kept", 2],
    ["just before it is written", "late.vim s:Conclude", 1],
  ]) {
    test(`a late fix is saved after CTRL-C ${moment}`, async (t) => {
      const { gate, vim, text, saveLate, untilSaved, stopAt, interrupt } = await open(t, 1);
      await vim.command("let g:ale_lint_on_save = 0");
      await saveLate(1);
      await stopAt(step, nth);
      gate.open();
      assert.equal(await interrupt(), true);
      await untilSaved(1);
      assert.equal(await text(), fixed(1));
    });
  }

  test("a fix that waits for Insert mode to end outlives CTRL-C in its timer", async (t) => {
    const { gate, vim, saveLate, untilSaved, stopAt, interrupt } = await open(t, 1);
    await saveLate(1);
    vim.type("i");
    await vim.until("mode() is# 'i'");
    await stopAt("fix.vim keg#fix#IsUserBusy", 3);
    gate.open();
    assert.equal(await interrupt(), true);
    vim.type("\x1b");
    await untilSaved(1);
  });

  test("a message is shown though CTRL-C ended its timer, and so is the next", async (t) => {
    const { vim, stopAt, interrupt } = await open(t, 1);
    await stopAt("message.vim s:ShowWaiting");
    vim.type(":KegLint!\r");
    assert.equal(await interrupt(), true);
    await vim.untilMessage(/keg: Nothing is running/);
    await vim.command("write ++enc=latin1");
    await vim.untilMessage(/saves the text as typed/);
  });

  test("a first job whose end CTRL-C has hidden is given up, and started again", async (t) => {
    const project = createProject(t, { "a.js": "f()\n" });
    addGate(project);
    const { vim, stopAt, interrupt } = await openInterruptible(project, editor, { vimrc: [] });
    await stopAt("request.vim s:OnChecked");
    vim.type(":edit a.js\r");
    assert.equal(await interrupt(), true);
    await vim.command("let g:keg_private_longest_wait = 0 | ALELint");
    await vim.untilRules(["semi"]);
  });

  test("a reply that lost a piece is refused, though the rest is valid JSON", async (t) => {
    const { vim } = await open(t, 1);
    const line = encodeWithSize({ id: 1, result: ["é", "lost", "z"] }).trimEnd();
    const decode = (text) => vim.eval(`keg#daemon#wire#Decode(${quote(text)})`);
    assert.deepEqual((await decode(line)).result, ["é", "lost", "z"]);
    assert.deepEqual(await decode(line.replace('"lost",', "")), {});
    assert.deepEqual(await decode(line.slice(0, -1)), {});
  });

  for (const [kind, isLate] of [
    ["a save", false],
    ["a late fix", true],
  ]) {
    test(
      `CTRL-C at any step of ${kind} leaves whole texts, and the next save works`,
      fullTier({ except: !isLate }),
      async (t) => {
        const session = await open(t, isLate ? 1 : 60000);
        const { project, gate, vim, text, enter, saveLate, untilSaved, stopAt, interrupt } =
          session;
        async function save(n, arm = async () => {}) {
          await (isLate ? saveLate(n) : enter(n));
          await arm();
          if (isLate) gate.open();
          else vim.type(":write\r");
        }
        async function saveInPeace(n, arm) {
          await save(n, arm);
          await untilSaved(n);
          await vim.untilRules([]);
          await vim.problems();
        }

        await saveInPeace(0, () => vim.eval("filter(g:steps, 0)"));
        const steps = Object.keys(await vim.eval("g:steps"))
          .sort()
          .filter((step, index) => index % STRIDE === 0 || ALWAYS.test(step));
        let interrupted = 0;
        for (const [index, step] of steps.entries()) {
          const n = 2 * index + 1;
          const before = project.read("a.js");
          await save(n, () => stopAt(step));
          if (await interrupt()) interrupted++;
          assert.ok([typed(n), fixed(n)].includes(await text()), step);
          // A write in hand may have only just emptied the file.
          await vim.until(() => [before, typed(n), fixed(n)].includes(project.read("a.js")), step);
          await saveInPeace(n + 1).catch((cause) => assert.fail(`${step}: ${cause.message}`));
        }
        assert.ok(interrupted > steps.length / 2);
        await vim.command("KegLint!");
        await vim.untilMessage(/keg: Nothing is running/);
        assert.doesNotMatch(await vim.messages(), /E\d+:/);
      },
    );
  }
});
