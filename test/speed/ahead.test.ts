// Work that is done before it is asked for, or was done by an earlier daemon.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { DECLARED, savedFiles } from "../store/support";
import { EDITORS, Editor } from "../support/editor";
import { createProject, waitFor } from "../support/project";
import { tsconfig, typedConfig } from "../support/typed";
import { fullTier } from "../support/tiers";

/** Writes down each text that it sees. */
const NOTING = `const create = ({ sourceCode }) =>
    (require("fs").appendFileSync(process.env.HOME + "/seen", JSON.stringify(sourceCode.text) + "\\n"), {});
  module.exports = [{ plugins: { my: { rules: { note: { create } } } }, rules: { semi: 2, "my/note": 2 } }];`;
const seenIn = (project) =>
  project
    .read("../seen")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

describe("ahead of need", { concurrency: 2 }, () => {
  for (const program of EDITORS) {
    test(
      `${program} has a rest in Insert mode used, unseen, unless told not to`,
      fullTier({ except: program === EDITORS[0] }),
      async (t) => {
        const project = createProject(t, { "eslint.config.js": NOTING, "a.js": "f();\n" });
        project.env.KEG_AUDIT = "0";
        const vimrc = [
          "let g:ale_fixers = {'*': ['keg']}",
          "let g:ale_fix_on_save = 1",
          "let g:ale_lint_on_text_changed = 0",
        ];
        const vim = await Editor.open(project, program, { files: ["a.js"], vimrc });
        await vim.untilRules([]);
        vim.type("og()");
        await waitFor(() => seenIn(project).includes("f();\ng();\n"));
        assert.deepEqual([await vim.problems(), await vim.lines()], [[], ["f();", "g()"]]);
        await vim.keys("\x1b");
        await vim.untilRules(["semi"]);
        await vim.command("write");
        await vim.untilRules([]);
        assert.equal(project.read("a.js"), "f();\ng();\n");
        assert.equal(seenIn(project).filter((text) => text === "f();\ng()\n").length, 1);

        await vim.command("let b:ale_keg_work_ahead = 0");
        vim.type("oh");
        await vim.until("getline('.') is# 'h' && empty(timer_info())");
        await vim.keys("()\x1b");
        await vim.untilRules(["semi"]);
        assert.ok(!seenIn(project).some((text) => text.endsWith("\nh\n")));
      },
    );
  }

  test("a new daemon answers for a saved text without loading, then loads and watches", async (t) => {
    const config = `require("fs").appendFileSync(process.env.HOME + "/loads", "+");${typedConfig({ projectService: true })}`;
    const project = createProject(t, {
      "eslint.config.js": config,
      "tsconfig.json": tsconfig(),
      "src/dep.ts": "export async function go() {}",
      "src/a.ts": "",
    });
    project.env.KEG_AUDIT = "0";
    const text = 'import { go } from "./dep";\ngo();\n';
    const ask = async () =>
      (await project.request({ command: "lint", file: "src/a.ts", text })).result;
    const typed = await ask();
    project.write("src/a.ts", text);
    await waitFor(() =>
      savedFiles(project).some((file) => project.read(file).includes('"signature"')),
    );
    await project.bin("keg", ["stop"]);

    const subscriber = await project.connect();
    t.after(() => subscriber.destroy());
    let events = "";
    subscriber
      .on("data", (chunk) => (events += chunk))
      .write('{"v":1,"id":1,"command":"subscribe"}\n');
    assert.deepEqual([await ask(), project.read("../loads")], [typed, "+"]);
    assert.match(typed.rules["ts/no-floating-promises"].url, /^https:/);
    await waitFor(() => project.read("../loads") === "++");
    project.write("src/dep.ts", "export function go() {}");
    await waitFor(() => events.includes("changed"));
    assert.deepEqual((await ask()).problems, []);
  });

  test("a stored answer is not remembered past a change to what only its first worker read", async (t) => {
    const rule = `{ create: (context) => ({ Program: (node) => context.report({ node,
      message: require("fs").readFileSync(context.filename + ".word", "utf8") }) }) }`;
    const project = createProject(t, {
      "eslint.config.js": `module.exports = [{ plugins: { my: { rules: { it: ${rule} } } }, rules: { "my/it": 2 } }];`,
      ...DECLARED,
      ...{ "a.js": "", "a.js.word": "one", "b.js.word": "other" },
    });
    const word = async (...source) => (await project.problems(...source))[0].message;
    await project.bin("keg-lint", ["a.js"]);
    await project.bin("keg", ["stop"]);
    assert.deepEqual([await word("b.js", ""), await word("a.js")], ["other", "one"]);
    project.write("a.js.word", "two");
    assert.equal(await word("a.js"), "two");
  });
});
