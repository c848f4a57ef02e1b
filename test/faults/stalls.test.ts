// A daemon that does not answer, and input that could keep it from answering.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { editsBetween } from "../../src/editor/vim/edits";
import { processesOf } from "../support/processes";
import { createProject, flat, isRunning, waitFor } from "../support/project";

const SEMI = { "eslint.config.js": flat({ semi: 2 }), ".prettierrc": "{}", "a.js": "f()" };

test("each command gives up on a stopped daemon, and keg restart replaces it", async (t) => {
  const project = createProject(t, SEMI);
  await project.lint("a.js");
  const { pid } = await project.status();
  project.cleanups.push(() => isRunning(pid) && process.kill(pid, "SIGCONT"));
  assert.equal(processesOf(pid).length, 3);
  process.kill(pid, "SIGSTOP");
  const options = { input: "f()\n".repeat(300_000), env: { KEG_TIMEOUT: "1" } };
  const commands = [
    ["keg", "status"],
    ["keg", "doctor"],
    ["keg-fix", "a.js"],
    ["keg-lint", "a.js"],
    ["keg-format", "a.js"],
  ];
  for (const { code, stdout, stderr } of await Promise.all(
    commands.map(([name, ...args]) => project.bin(name, args, options)),
  )) {
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, /The daemon does not answer\. `keg restart`/);
  }
  assert.equal((await project.bin("keg", ["restart"])).code, 0);
  await waitFor(() => processesOf(pid).length === 0);
  assert.deepEqual(await project.lint("a.js"), ["semi"]);
});

test("a pipe in the place of a file, or a pattern without end, fails its own project alone", async (t) => {
  const project = createProject(t, {
    ...SEMI,
    "stars/.prettierignore": `${"**/a/".repeat(14)}b`,
    "manifest/a.js": "",
    "ignore/a.js": "",
    "source/a.js": "",
  });
  for (const name of ["manifest/package.json", "ignore/.prettierignore", "source/pipe.js"]) {
    execFileSync("mkfifo", [project.path(name)]);
  }
  await assert.rejects(project.format("manifest/a.js"), /package\.json is a pipe/);
  await assert.rejects(project.format("ignore/a.js"), /\.prettierignore is a pipe/);
  await assert.rejects(project.format(`stars/${"a/".repeat(70)}c.js`, ""), /takes too long/);
  const { result } = await project.request({
    command: "lint-paths",
    paths: [project.path("source")],
  });
  assert.match(result.failures.join(), /pipe\.js: It is not a regular file/);
  assert.equal(await project.fix("a.js"), "f();\n");
});

test("the limit counts text, not its escapes", async (t) => {
  const project = createProject(t, SEMI);
  const text = `/*\n${'"k": "v",\n'.repeat(1_500_000)}*/ f()\n`;
  assert.deepEqual(await project.lint("a.js", text), ["semi"]);
});

test("the edits for large texts, of any shape, are few and give the new text", async (t) => {
  const project = createProject(t, SEMI);
  const items = Array.from({ length: 60_000 }, (_, index) => `"key${index}"`);
  const format = { fileformat: "unix", bom: false, finalNewline: true };
  const apply = (lines, edits) =>
    edits
      .flatMap((edit, n) => [lines.slice(edits[n - 1]?.end ?? 0, edit.start), edit.lines])
      .flat()
      .concat(lines.slice(edits.at(-1).end));

  const lines = [`[${items}]`];
  const request = { command: "vim-fix", file: "a.json", lines, format, tools: ["prettier"] };
  const { edits } = (await project.request(request)).result;
  assert.ok(`${apply(lines, edits).join("\n")}\n` === (await project.format("a.json", lines[0])));

  const some = items.slice(0, 20_000);
  for (const after of [some.toReversed(), some.map((line, n) => (n % 3 ? ` ${line}` : line))]) {
    const edits = await editsBetween(some, after);
    assert.ok(edits.length <= 5000);
    assert.ok(String(apply(some, edits)) === String(after));
  }
});
