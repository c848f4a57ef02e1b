// A day with ALE in an old project. One editor and one project serve all the checks.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { createProject, flat } from "../support/project";
import { initRepository } from "../support/repository";

const OLD = "var one = f( 1 )\nvar two = f( 2 )\n";
const QUICKFIX =
  "map(getqflist(), {_, item -> bufname(item.bufnr) . ':' . item.lnum . ' ' . item.text})";
const SIGNS = "map(copy(ale#engine#GetLoclist(bufnr(''))), 'v:val.lnum . v:val.type')";

inEachEditor((editor) => {
  test("a day in an old project", async (t) => {
    const scripts = { lint: "eslint -c config/strict.js --max-warnings 0 ." };
    const project = createProject(
      t,
      {
        "package.json": { scripts, devDependencies: { eslint: "10.0.0-0", prettier: "*" } },
        "pnpm-lock.yaml": "",
        "config/strict.js": flat({ "no-var": 1, "no-debugger": 2, "no-extra-boolean-cast": 2 }),
        "eslint.config.js": flat({ semi: 2 }),
        "src/old.js": OLD,
        "src/b.js": "var b = 1;\ndebugger;\n",
        "src/c.css": "a {\n  top:0;\n}\n",
        "data.json": '{\n  "é": 1\n}\n',
        "notes.txt": "text\n",
      },
      null,
    );
    const git = initRepository(project);
    const vimrc = [
      ...FIX_ON_SAVE,
      "let g:ale_keg_save_wait = 600000",
      "set laststatus=2 statusline=STATUS:%{keg#Status()}",
    ];
    const vim = await Editor.open(project, editor, { files: ["src/old.js"], vimrc, columns: 80 });
    const text = async () => (await vim.lines()).join("\n");

    await t.test("a fresh clone names the install, and then follows the script", async () => {
      await vim.untilMessage(/^keg: Run `pnpm install`: eslint 10\.0\.0-0 is not installed\.$/m);
      // Neovim runs nothing while it waits for Enter.
      const prompts = !editor.endsWith("nvim");
      if (prompts) {
        vim.type(':echo "one\\ntwo"\r');
        await vim.until(() => /Press ENTER/.test(vim.screen()));
      }
      project.install("current");
      await vim.until("keg#Status() is# 'ready'");
      if (prompts) {
        await vim.eval("timer_start(1, {-> extend(g:, {'has_passed': 1})})");
        await vim.until("exists('g:has_passed')");
        assert.doesNotMatch(vim.screen(), /STATUS:ready/);
        vim.type("\r");
      }
      await vim.untilRules(["no-var", "no-var"]);
      await vim.until(() => /STATUS:ready/.test(vim.screen()));

      await vim.command("KegInfo");
      await vim.until("search('This buffer', 'nw')");
      assert.match(await text(), /The script "lint" .* passes --config=config\/strict\.js, and so/);
      await vim.keys("q");
      const info = await vim.eval("execute('call ale#debugging#Info()')");
      assert.match(info, /\(left to keg, so not run\) 'eslint.*xo'/);
    });

    await t.test("a save keeps to the changed lines, to errors, or to a config", async () => {
      const save = async (limits, line) => {
        await vim.command(`let b:ale_keg_save_only = ${JSON.stringify(limits)}`);
        await vim.keys(`:call setline(3, '${line}') | silent write\r`);
        return project.read("src/old.js");
      };
      const line = "var x = !!a ? f( 3 ) : 0";
      assert.equal(await save(["changed"], line), `${OLD}let x = a ? f(3) : 0;\n`);
      assert.equal(await save(["errors", "configured"], line), `${OLD}var x = a ? f( 3 ) : 0\n`);
      await vim.command("ALEFix");
      await vim.until("getline(1) is# 'let one = f(1);'");
      git("checkout", "src/old.js");
      await vim.command("silent edit!");
    });

    await t.test(":KegLint lists what the formatter would change, and takes flags", async () => {
      await vim.command("KegLint --quiet --rule 'no-undef: 2' src");
      await vim.untilMessage(/keg: 5 problems/);
      assert.deepEqual(await vim.eval(QUICKFIX), [
        "src/b.js:2 Unexpected 'debugger' statement. (no-debugger)",
        "src/c.css:2 Not formatted. [Prettier]",
        "src/old.js:1 'f' is not defined. (no-undef)",
        "src/old.js:2 'f' is not defined. (no-undef)",
        "src/old.js:1 Not formatted. [Prettier]",
      ]);
    });

    await t.test(
      "a formatter's syntax error gets a sign, and the list spares its message",
      async () => {
        await vim.command("silent edit data.json | KegLint data.json");
        await vim.untilMessage(/keg: 0 problems/);
        await vim.keys("jA 2\x1b:silent write\r");
        await vim.until(`${SIGNS} ==# ['2E']`);
        assert.equal(await vim.eval("ale#engine#GetLoclist(bufnr(''))[0].col"), 11);
        await vim.until("len(getqflist()) == 1");
        await vim.eval("timer_start(100, {-> extend(g:, {'has_listed': 1})})");
        await vim.until("exists('g:has_listed')");
        const last = (await vim.messages()).match(/^keg: .*/gm).at(-1);
        assert.match(last, /^keg: Prettier cannot parse data\.json: Unexpected token, expected/);
        await vim.keys("u:KegLint!\r:cclose\r");
        await vim.until(`empty(${SIGNS})`);
        await vim.command("silent write | silent edit notes.txt | ALEFix keg_prettier");
        await vim.untilMessage(/keg: Not formatted: Prettier has no parser/);
      },
    );

    await t.test(":KegFix shows its diff first, and lists what it has changed", async () => {
      await vim.command("KegFix --diff src");
      await vim.untilMessage(/keg: Would fix 3 of 3 files/);
      assert.equal(git("status", "--short"), "");
      const [input, cwd] = [`${await text()}\n`, project.root];
      execFileSync("git", ["apply", "--cached"], { cwd, input, env: project.env });

      await vim.keys("q:KegFix src\r");
      await vim.untilMessage(/keg: Fixed 3 of 3 files/);
      assert.equal(git("diff"), "");
      assert.deepEqual(await vim.eval(QUICKFIX), [
        "src/b.js:1 Fixed.",
        "src/c.css:2 Fixed.",
        "src/old.js:1 Fixed.",
      ]);
    });

    await t.test("suppressed problems can be shown as hints", async () => {
      project.write("eslint-suppressions.json", { "src/b.js": { "no-debugger": { count: 1 } } });
      await vim.command("silent edit src/b.js");
      await vim.untilRules([]);
      await vim.command("let g:ale_keg_show_suppressed = 1 | ALELint");
      await vim.until(`${SIGNS} ==# ['2I']`);
      assert.doesNotMatch(await vim.messages(), /E\d+:/);
    });

    await t.test("the help's recipe for gq covers TSX", async () => {
      const help = await vim.eval("readfile(keg#Path('doc/keg.txt'))");
      const start = help.findIndex((line) => /^ +autocmd FileType/.test(line));
      project.write("../gq.vim", help.slice(start, help.indexOf("<", start)).join("\n"));
      project.write("a.tsx", "const a = <b   c = 'd'/>\n");
      await vim.keys(":source ../gq.vim\r:silent edit a.tsx\rgqq");
      assert.equal(await text(), 'const a = <b c="d" />;');
    });
  });
});
