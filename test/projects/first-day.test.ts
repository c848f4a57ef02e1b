// A fresh clone, a merge and a commit.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { firstChangedMarker } from "../../src/text/conflict-markers";
import { ROOT, createProject, flat, run, toolchain } from "../support/project";
import { initRepository } from "../support/repository";

test("keg's own copy stands in for a listed tool only if it fits the range", async (t) => {
  const text = "f( 1 )\n";
  const files = { ".eslintrc.json": { rules: { semi: 2 } }, "src/a.js": text };
  const project = createProject(t, files, null);
  const list = (devDependencies) => project.write("package.json", { devDependencies });
  const fix = async () =>
    (await project.request({ command: "fix", file: "src/a.js", text })).result;

  for (const prettier of ["2.8.8", "~3.0.0", "catalog:", "latest"]) {
    list({ eslint: "^8.0.0", prettier });
    const result = await fix();
    assert.equal(result.text, text);
    assert.match(result.miss, /^Run `npm install`: eslint \^8\.0\.0 is not installed/);
    assert.ok(result.notes[1].endsWith(`prettier ${prettier} is not installed.`));
  }
  const [format, lint, filter] = await Promise.all([
    project.bin("keg-format", ["--write", "src"]),
    project.bin("keg-lint", ["src"]),
    project.bin("keg-format", ["--fallback", "src/a.js"], { input: text }),
  ]);
  for (const { code, stderr } of [format, lint]) {
    assert.equal(code, 2);
    assert.match(stderr, /is not installed/);
  }
  assert.deepEqual(filter, { code: 0, stdout: text, stderr: "" });

  list({ xo: "^1.0.0", prettier: "^3.0.0" });
  assert.equal((await fix()).text, "f(1);\n");
  assert.match((await fix()).miss, /^Run `npm install`: xo \^1\.0\.0 is not installed/);
  const { stdout } = await project.bin("keg", ["doctor", "src/a.js"]);
  assert.match(stdout, /prettier \^3\.0\.0 is not installed.*keg's own fits/);
});

test("whatever is left of a conflict counts as a marker, and a heading does not", () => {
  const whole = "<<<<<<< HEAD\na\n||||||| base\nb\n=======\nc\n>>>>>>> topic\n";
  for (const [before, after, line] of [
    [whole, `\n${whole.replaceAll("\n", "\r\n")}`, undefined],
    [whole, whole.replace("b\n=======", "# b"), 5],
    [whole, whole.replace("|", " |"), 3],
    [whole + whole, whole, 8],
    ["\uFEFF<<<<<<<<<< HEAD\n", "", 1],
    ["ours\n=======\ntheirs\n", "# ours\n\ntheirs\n", 2],
    ["Title\n=======\n\nInstall\n=======\ntext\n", "# Title\n\n# Install\n\ntext\n", undefined],
  ]) {
    assert.equal(firstChangedMarker(before, after), line, before);
  }
});

test("keg-fix keeps a conflict's marker, and says how to do without a broken ESLint", async (t) => {
  const project = createProject(t, { ".prettierrc": "{}" });
  const input = "*   theirs\n\n>>>>>>> topic\n";
  const held = await project.bin("keg-fix", ["a.md"], { input });
  assert.equal(held.stdout, input);
  assert.match(held.stderr, /conflict marker in line 3/);
  assert.equal(await project.format("a.md", input), input);
  const fenced = "```\n>>>>>>> topic\n```\n";
  assert.equal(await project.fix("a.md", `${fenced}*   a\n`), `${fenced}\n- a\n`);

  project.write("eslint.config.js", "module.exports = [");
  const { stderr } = await project.bin("keg-fix", ["a.js"], { input: "f( 1 )\n" });
  assert.match(stderr, /ESLint failed.*--only prettier/);
});

test("the recipes for git's hooks let through good commits alone", async (t) => {
  const page = fs.readFileSync(join(ROOT, "docs/hooks.md"), "utf8");
  const [config, hook] = Array.from(page.matchAll(/```\w+\n([^`]*)```/g), (match) => match[1]);
  const project = createProject(t, {
    "eslint.config.js": flat({ "prefer-const": 2, "no-debugger": 2 }),
    ".lintstagedrc.json": config,
    "old.js": "",
  });
  const git = initRepository(project);
  const env = { ...project.env, PATH: `${join(ROOT, "bin")}:${project.env.PATH}` };
  async function commit(files, unstaged = {}) {
    project.write(files);
    git("add", "--", ...Object.keys(files));
    project.write(unstaged);
    return run("git", ["commit", "--message=Change"], { cwd: project.root, env });
  }
  const useHook = (script) =>
    fs.writeFileSync(project.path(".git/hooks/pre-commit"), script, { mode: 0o755 });

  useHook(hook);
  assert.match((await commit({ "-a b.js": "debugger;\n" })).stderr, /no-debugger/);
  assert.equal((await commit({ "-a b.js": "f( 1 );\n" })).code, 1);
  const good = await commit({ "-a b.js": "f(1);\n", "old.js": null, "logo.bin": "\0" });
  assert.equal(good.code, 0, good.stderr);

  useHook(`#!/bin/sh\nnode "${toolchain("managers", "lint-staged/bin/lint-staged.js")}"\n`);
  const gap = "a();\n".repeat(9);
  const staged = `let x = f( 1 )\n${gap}`;
  const fixed = await commit({ "c.js": staged, "d.md": "*   a\n" }, { "c.js": `${staged}z( )\n` });
  assert.equal(fixed.code, 0, fixed.stderr);
  assert.equal(git("show", "HEAD:c.js", "HEAD:d.md"), `const x = f(1);\n${gap}- a\n`);
  assert.equal(project.read("c.js"), `const x = f(1);\n${gap}z( )\n`);
  assert.match((await commit({ "e.js": "debugger;\n" })).stderr, /no-debugger/);
});
