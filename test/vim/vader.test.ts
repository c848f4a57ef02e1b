// Runs each .vader file in each editor, in a project of its own.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ALE_DIR, editorArguments, inEachEditor } from "../support/editor";
import { ROOT, createProject, run } from "../support/project";
import { ROUNDS, byTier } from "../support/tiers";

const VADER_DIR = process.env.VADER_DIR ?? "/usr/share/vim-vader";
const EDITS = byTier("more random edits", { first: 15, full: 40 });

inEachEditor((editor) => {
  for (const name of readdirSync(__dirname).filter((each) => each.endsWith(".vader"))) {
    test(name, async (t) => {
      const project = createProject(t);
      const vimrc = [
        `source ${join(ROOT, "test/support/vader.vim")}`,
        `let g:rounds = ${ROUNDS * EDITS}`,
      ];
      const plugins = [ALE_DIR, ROOT, VADER_DIR];
      const screenless = editor.endsWith("nvim") ? ["--headless"] : ["--not-a-term"];
      const args = [...editorArguments(project, { plugins, vimrc }), ...screenless];
      const env = { ...project.env, VADER_OUTPUT_FILE: join(project.base, "report") };
      const running = run(editor, [...args, "-c", `Vader! ${join(__dirname, name)}`], {
        cwd: project.root,
        env,
        input: null,
      });
      const { code, stderr } = await running;
      const report = project.exists(env.VADER_OUTPUT_FILE)
        ? project.read(env.VADER_OUTPUT_FILE)
        : stderr;
      assert.equal(code, 0, report.slice(Math.max(report.indexOf("Starting Vader"), 0)));
      assert.match(report, /Success\/Total: ([1-9]\d*)\/\1\b/);
    });
  }
});
