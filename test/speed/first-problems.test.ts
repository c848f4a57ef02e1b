// Problems show as they come, and workers are there when they are needed, but never too many.
import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import { describe, test } from "node:test";
import { Editor, inEachEditor } from "../support/editor";
import { createProject, flat, isRunning, waitFor } from "../support/project";
import { tsconfig, typedConfig } from "../support/typed";

/** The rule `slow` needs types without saying so, and takes as long as the text says. */
const CONFIG = `${typedConfig({ projectService: true }, { "ts/no-floating-promises": 2, "no-debugger": 2, "my/slow": 2 })}
module.exports[0].plugins.my = { rules: { slow: { create(context) {
  context.sourceCode.parserServices.program.getTypeChecker();
  return { Program() {
    const marker = /wait (\\d+)/.exec(context.sourceCode.text);
    if (marker) require("fs").writeFileSync(process.env.HOME + "/wait-" + marker[1], "");
    if (marker) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(marker[1]));
  } };
} } } };`;
const TYPED = {
  "package.json": { keg: { stateless: ["./eslint.config.js"] } },
  "tsconfig.json": tsconfig(),
  "eslint.config.js": CONFIG,
  "src/a.ts": "// wait 300\nPromise.resolve();\n",
};

/** Gives each message's problems, the complete answer last. */
async function streamed(project, file, text) {
  const socket = await project.connect();
  const request = { v: 1, id: 1, command: "lint", file: project.path(file), text, streams: true };
  socket.write(`${JSON.stringify({ ...request, env: project.env })}\n`);
  const all = [];
  for await (const line of createInterface(socket)) {
    const { progress, result } = JSON.parse(line);
    const { problems } = progress?.partial ?? result;
    all.push(problems.map(({ line, column, ruleId }) => `${line}:${column} ${ruleId}`).sort());
    if (result) return (socket.destroy(), all);
  }
}

describe("first problems", { concurrency: 2 }, () => {
  test("rules without types come first, and a typed problem stays on its text", async (t) => {
    const project = createProject(t, TYPED);
    const cold = await streamed(
      project,
      "src/a.ts",
      "// wait 300\nPromise.resolve();\ndebugger;\n",
    );
    assert.deepEqual(cold, [
      ["3:1 no-debugger"],
      ["2:1 ts/no-floating-promises", "3:1 no-debugger"],
    ]);
    const edited = "// wait 300\n\ndebugger; void Promise.resolve();\n";
    assert.deepEqual(await streamed(project, "src/a.ts", edited), [
      ["3:1 no-debugger", "3:16 ts/no-floating-promises"],
      ["3:1 no-debugger"],
    ]);
    assert.equal((await project.workers()).length, 1);
    assert.doesNotMatch((await project.bin("keg", ["log"])).stdout, /Reloading|Replacing/);
  });

  inEachEditor((program) => {
    test("the editor shows them with the status loading, and keeps its file's worker", async (t) => {
      const project = createProject(t, TYPED);
      project.env.KEG_IDLE = "0.01";
      const record = `autocmd User KegStatus call add(g:seen, [keg#Status(), map(copy(ale#engine#GetLoclist(1)), 'v:val.lnum')])`;
      const vimrc = ["let g:seen = []", record];
      const editor = await Editor.open(project, program, { files: ["src/a.ts"], vimrc });
      await editor.untilRules(["ts/no-floating-promises"]);
      const [worker] = await project.workers();
      await editor.command("let g:seen = [] | call setreg('\"', ['debugger;'])");
      await editor.keys("ggP");
      await editor.until("len(g:seen) == 2");
      assert.deepEqual(await editor.eval("g:seen"), [
        ["loading", [1, 3]],
        ["ready", [1, 3]],
      ]);

      // Typed at one go, and with a pause in which the lint begins ahead of ALE's.
      for (const [pauses, lines] of [
        [false, [1, 2, 4]],
        [true, [1, 2, 3, 5]],
      ]) {
        await editor.command("let g:seen = []");
        editor.type(pauses ? "ggOdebugger; // wait 2000" : "ggOdebugger;\x1b");
        if (pauses) await waitFor(() => project.exists("../wait-2000"));
        if (pauses) editor.type("\x1b");
        await editor.until("len(g:seen) == 2");
        assert.deepEqual(await editor.eval("g:seen"), [
          ["loading", lines],
          ["ready", lines],
        ]);
      }

      // Another project's worker has idled out by the time that this one would have.
      const other = createProject(t, { "eslint.config.js": flat({}) });
      await project.lint(other.path("a.js"), "");
      await waitFor(async () => (await project.workers()).length === 1);
      assert.deepEqual(await project.workers(), [worker]);
      await editor.command("bdelete!");
      await waitFor(() => !isRunning(worker));
    });
  });

  test("no more workers work at once than the limit allows", async (t) => {
    const names = ["a", "b", "c", "d", "e", "f"];
    const project = createProject(
      t,
      Object.fromEntries(names.map((name) => [`${name}/eslint.config.js`, flat({ semi: 2 })])),
    );
    project.env.KEG_MAX_WORKERS = "2";
    (await project.connect()).destroy();
    const answers = await Promise.all(names.map((name) => project.lint(`${name}/a.js`, "f()")));
    assert.deepEqual(
      answers,
      names.map(() => ["semi"]),
    );
    let [alive, most] = [0, 0];
    for (const [event] of (await project.bin("keg", ["log"])).stdout.matchAll(
      /Started eslint|Evicting/g,
    )) {
      alive += event === "Evicting" ? -1 : 1;
      most = Math.max(most, alive);
    }
    assert.equal(most, 2);
  });
});
