import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { addGate } from "../support/gate";
import { createProject, flat } from "../support/project";

const FILES = { "eslint.config.js": flat({ semi: "error" }), ".prettierrc": "{}", "a.js": "f()\n" };
const QUICKFIX =
  "map(getqflist(), {_, item -> printf('%s:%d:%d %s', bufname(item.bufnr), item.lnum, item.col, item.text)})";

inEachEditor((editor) => {
  async function open(t, files = {}, options = {}) {
    const project = createProject(t, { ...FILES, ...files });
    return { project, vim: await Editor.open(project, editor, { files: ["a.js"], ...options }) };
  }

  async function report(vim, command) {
    await vim.command(command);
    await vim.until("getline(1) isnot# 'Running...'");
    return (await vim.lines()).join("\n");
  }

  test(":KegInfo says what serves the buffer, and gives a failure whole", async (t) => {
    const { project, vim } = await open(t, {}, { vimrc: FIX_ON_SAVE });
    await vim.untilRules(["semi"]);
    const healthy = await report(vim, "KegInfo");
    assert.match(healthy, /ESLint 10\.[\d.]+, the project's own/);
    assert.match(healthy, /Config: .*project\/eslint\.config\.js[^]*Node v\d+[^]*1 problem/);
    assert.match(healthy, /Prettier 3[^]*Config: .*\.prettierrc[^]*Fixers: keg, on save/);

    await vim.keys("q");
    project.write({ "eslint.config.js": 'require("absent");', ".prettierignore": "# a\n*.js" });
    const broken = await report(vim, "KegInfo");
    assert.match(
      broken,
      /ERROR .*Cannot find module 'absent'\n.*Install the project's packages[^]*Require stack/,
    );
    assert.match(broken, /Ignored by "\*\.js" in .*\.prettierignore:2/);
  });

  if (editor.endsWith("nvim")) {
    test(":checkhealth gives the same report", async (t) => {
      const { vim } = await open(t, { ".prettierrc": "{" });
      vim.type(":silent checkhealth keg\r");
      await vim.until("search('This buffer', 'nw')");
      const health = (await vim.lines()).join("\n");
      assert.match(health, /OK.* It finds 1 problem[^]*ERROR.* Prettier failed with \.prettierrc/);
    });
  }

  test(":KegRestart gives a new daemon, and lints again", async (t) => {
    const { project, vim } = await open(t);
    await vim.untilRules(["semi"]);
    const [{ pid }, lints] = [await project.status(), await vim.eval("b:ale_linted")];
    await vim.command("KegRestart");
    await vim.untilMessage(/keg: Restarted/);
    await vim.until(`b:ale_linted > ${lints}`);
    await vim.untilRules(["semi"]);
    assert.notEqual((await project.status()).pid, pid);
  });

  test(":KegLint lists all packages' problems, with unsaved text", async (t) => {
    const { vim } = await open(t, {
      "eslint.config.js": 'module.exports = [{ ignores: ["gen/"] }, { rules: { semi: 2 } }];',
      "gen/x.js": "x()\n",
      "[b].js": '"語"; b()\n',
      "pkg/eslint.config.js": 'export default [{ rules: { "no-var": 2 } }];\n',
      "pkg/package.json": { type: "module" },
      "pkg/c.js": "var c\n",
    });
    await vim.keys("Ounsaved()\x1b:KegLint --no-format\r");
    await vim.untilMessage(/keg: 4 problems; 5 files/);
    assert.deepEqual(await vim.eval(QUICKFIX), [
      "[b].js:1:11 Missing semicolon. (semi)",
      "a.js:1:10 Missing semicolon. (semi)",
      "a.js:2:4 Missing semicolon. (semi)",
      "pkg/c.js:1:1 Unexpected var, use let or const instead. (no-var)",
    ]);
    assert.equal(await vim.eval("bufname('')"), "a.js");

    await vim.command("KegLint --no-format pkg/*.js missing");
    await vim.untilMessage(/keg: 1 problem; 2 files.*missing/);
  });

  test(":KegLint shows its progress, and :KegLint! cancels it", async (t) => {
    const project = createProject(t, FILES);
    const gate = addGate(project);
    gate.close();
    const vim = await Editor.open(project, editor);
    await vim.command("KegLint");
    await vim.until(() => gate.isReached() && /:KegLint! cancels/.test(vim.screen()));
    await vim.command("KegLint!");
    await vim.untilMessage(/keg: Cancelled/);

    gate.open();
    await vim.command("KegLint a.js");
    await vim.untilMessage(/keg: 2 problems; 1 file/);
    assert.equal(await vim.eval("getqflist({'nr': '$'}).nr"), 1);
  });

  test(":KegProfile names each part of a lint, slowest first", async (t) => {
    const { vim } = await open(t, {
      "eslint.config.js": `const create = () => ({ Program() { for (const end = Date.now() + 300; Date.now() < end;); } });
        module.exports = [{ plugins: { p: { rules: { slow: { create } } } }, rules: { "p/slow": 2, semi: 2 } }];`,
    });
    const rows = [...(await report(vim, "KegProfile")).matchAll(/([\d.]+) ms +\d+% +(.*)/g)];
    const [times, names] = [rows.map((row) => Number(row[1])), rows.map((row) => row[2])];
    assert.deepEqual(names.toSorted(), ["(ESLint itself)", "(parsing)", "p/slow", "semi"]);
    assert.deepEqual(
      times,
      times.toSorted((a, b) => b - a),
    );
    assert.ok(times[names.indexOf("p/slow")] >= 299);
  });

  test(":KegAst follows the cursor both ways, and copies a selector that :KegQuery finds", async (t) => {
    const { vim } = await open(t, {
      "a.js": '"語"; console.log(1);\nconsole[log](2);\n',
      "b.js": "\n  console.log(3);\n",
    });
    const treeLine = "trim(get(getbufline(winbufnr(2), line('.', win_getid(2))), 0, ''))";
    await vim.keys(":KegAst\rfg");
    await vim.until(`${treeLine} is# 'property: Identifier name="log"'`);

    await vim.keys("\x17wkkk");
    await vim.until("!empty(filter(getmatches(win_getid(1)), 'v:val.group is# \"KegAstNode\"'))");
    const [{ pattern }] = await vim.eval(
      "filter(getmatches(win_getid(1)), 'v:val.group is# \"KegAstNode\"')",
    );
    await vim.keys("gy\x17w");
    assert.deepEqual(await vim.eval("[col('.'), getmatches(win_getid(1))]"), [8, []]);
    await vim.command(
      `silent %s/${pattern}/X/gn`.replace("silent ", "let g:count = execute('") + "')",
    );
    assert.match(await vim.eval("g:count"), /14 matches on 1 line/);

    await vim.keys(':KegQuery \x12"\r');
    await vim.untilMessage(/keg: 2 matches/);
    assert.deepEqual(await vim.eval(QUICKFIX), [
      "a.js:1:8 console.log(1)",
      "b.js:2:3 console.log(3)",
    ]);

    await vim.keys("ggOdebugger\x1b");
    await vim.until(`${treeLine} is# 'body[0]: DebuggerStatement'`);
    await vim.command("KegQuery A[b=]");
    await vim.untilMessage(/Bad selector: unexpected "\]" at column 5/);
  });

  test(":KegNewRule opens a rule, and saving it refreshes the problems on show", async (t) => {
    const { project, vim } = await open(t, { "a.js": "f();\n" });
    await vim.untilRules([]);
    await vim.command("KegNewRule no-calls");
    await vim.until("bufname('') =~# 'no-calls\\.[cm]js$'");
    assert.match(vim.screen(), /eslint-rules\/no-calls/);
    const rule = await vim.eval("expand('%:p')");
    project.write(
      "eslint.config.js",
      `module.exports = [{ files: ["a.js"], plugins: { local: { rules: { r: require(${JSON.stringify(rule)}) } } }, rules: { "local/r": 2 } }];`,
    );
    const create =
      "(context) => ({ CallExpression: (node) => context.report({ node, message: 'No calls.' }) })";
    await vim.keys(`ggcGmodule.exports = { create: ${create} };\x1b:w\r`);
    await vim.until(
      "get(get(ale#engine#GetLoclist(bufnr('a.js')), 0, {}), 'text') is# 'No calls.'",
    );

    await vim.command("KegNewRule no-calls");
    await vim.untilMessage(/keg: .*no-calls\..js already exists/);
  });

  test(":ALECodeAction and :ALEHover start the language server, which adds no problem", async (t) => {
    const vimrc = ["set cmdheight=3", "let g:ale_linters = {'javascript': ['keg']}"];
    const { vim } = await open(t, { "a.js": '"é語"; f()\n' }, { vimrc });
    await vim.untilRules(["semi"]);
    const servers = "len(filter(ale#history#Get(1), 'string(v:val.command) =~# \"keg-lsp\"'))";
    assert.equal(await vim.eval(servers), 0);

    await vim.keys("$");
    vim.type(":ALEHover\r");
    await vim.until(() => /Require or disallow semicolons/.test(vim.screen()));
    vim.type("\x1b:pclose | ALECodeAction\r");
    await vim.until(() => /1\) Fix/.test(vim.screen()));
    vim.type("1\r");
    await vim.until(`getline(1) is# '"é語"; f();'`);
    await vim.keys("\x1bog()\x1b");
    await vim.until(
      "map(copy(ale#engine#GetLoclist(1)), '[v:val.linter_name, v:val.lnum]') == [['keg', 2]]",
    );
  });
});
