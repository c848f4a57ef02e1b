// The other tools in a real editor, with the README's two lines of vimrc.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, FIX_ON_SAVE, inEachEditor } from "../support/editor";
import { flat } from "../support/project";
import { OXFMT, OXLINT, STYLELINT, createToolProject, written } from "./support";

inEachEditor((program) => {
  test("shows each linter's problems once, saves in one step, and offers each tool's comments", async (t) => {
    const project = createToolProject(t, {
      ...OXLINT,
      ...OXFMT,
      ...STYLELINT,
      "eslint.config.js": flat({ "no-alert": 2, "prefer-template": 2 }),
      "a.js": 'alert("😀" + b); var  a = 1; use(a)\n',
      "a.scss": "a { color: #ffffff }\n",
    });
    project.install("current", ["eslint"]);
    const [typed, expected] = [
      project.read("a.js"),
      await written(project, ["oxlint", "eslint", "oxfmt"], "a.js"),
    ];
    const editor = await Editor.open(project, program, { files: ["a.js"], vimrc: FIX_ON_SAVE });
    await editor.untilRules(["no-alert", "prefer-template", "eslint(no-var)"]);
    const { col, text, detail } = (await editor.problems()).at(-1);
    assert.equal(col, Buffer.from(typed).indexOf("var") + 1);
    assert.match(`${text} ${detail}`, /\[oxlint\] [^]*https:/);

    await editor.command("let g:ale_keg_save_wait = 60000 | write");
    assert.equal(project.read("a.js"), expected);
    await editor.keys("u");
    assert.deepEqual(await editor.lines(), [typed.trimEnd()]);
    await editor.untilRules(["no-alert", "prefer-template", "eslint(no-var)"]);
    project.write(".oxlintrc.json", {});
    await editor.untilRules(["no-alert", "prefer-template"]);
    await editor.command("let b:ale_keg_tools = {'eslint': 0} | ALELint");
    await editor.untilRules([]);

    await editor.command("edit a.scss");
    await editor.untilRules(["color-hex-length"]);
    assert.equal((await editor.problems()).length, 1);
    const { result } = await project.request({
      command: "vim-actions",
      file: "a.scss",
      lines: await editor.lines(),
      format: { fileformat: "unix", bom: false, finalNewline: true },
      range: [1, 1],
      column: 12,
    });
    const added = result.actions.flatMap(({ edits = [] }) => edits.flatMap(({ lines }) => lines));
    assert.deepEqual(
      [...new Set(added)],
      [
        "a { color: #fff }",
        "/* stylelint-disable-next-line color-hex-length */",
        "/* stylelint-disable color-hex-length */",
      ],
    );
  });
});

test("a server's disable comment fits its place, and the file's line breaks", async (t) => {
  const project = createToolProject(t, {
    "ox/.oxlintrc.json": { plugins: ["react"], rules: { "react/jsx-no-target-blank": "error" } },
    "bio/biome.json": {},
  });
  async function comments(file, lines, line, fileformat = "unix") {
    const format = { fileformat, bom: false, finalNewline: true };
    const place = { range: [line, line], column: 4 };
    const { result } = await project.request({
      command: "vim-actions",
      file,
      lines,
      format,
      ...place,
    });
    return result.actions
      .filter(({ title }) => title.startsWith("Disable"))
      .map(({ edits }) => edits);
  }
  const at = (start, line) => [{ start, end: start, lines: [line] }];

  assert.deepEqual(await comments("ox/a.js", ["debugger;", "f();"], 1, "dos"), [
    at(0, "// oxlint-disable-next-line no-debugger"),
    at(0, "// oxlint-disable no-debugger"),
  ]);
  const jsx = ["f(<p>", '  <a target="_blank" href="//a" />', "</p>);"];
  assert.deepEqual(
    (await comments("ox/a.jsx", jsx, 2))[0],
    at(1, "  {/* oxlint-disable-next-line react/jsx-no-target-blank */}"),
  );
  const words = ["f(<p>", "  one", "  two {x == -0}", "</p>);"];
  assert.equal((await comments("ox/a.jsx", words, 3)).length, 1);
  const offered = await comments("bio/a.js", ["#!/usr/bin/env node", "debugger;"], 2);
  assert.deepEqual(
    offered.map(([{ start }]) => start),
    [1, 1],
  );
});
