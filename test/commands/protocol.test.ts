import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { ROOT, createProject, flat, run } from "../support/project";

const page = readFileSync(join(ROOT, "docs/protocol.md"), "utf8");
const block = (language) => page.split("```" + language + "\n")[1].split("```")[0];
const files = { ".prettierrc": "{}", "eslint.config.js": flat({ semi: 2 }) };
const skip = spawnSync("socat", ["-V"]).error && "socat is not installed";

test("the recipe in docs/protocol.md prints what the page says", { skip }, async (t) => {
  const project = createProject(t, files);
  const PATH = [join(ROOT, "bin"), dirname(process.execPath), project.env.PATH].join(":");
  const { code, stdout, stderr } = await run("sh", ["-ec", block("sh")], {
    cwd: project.root,
    env: { ...project.env, PATH },
  });
  assert.deepEqual({ code, stderr }, { code: 0, stderr: "" });
  assert.deepEqual(JSON.parse(stdout), JSON.parse(block("json")));
});

test("the public requests have the fields that the page gives them", async (t) => {
  const project = createProject(t, files);
  const ask = (command, text, more) => project.request({ command, file: "a.js", text, ...more });
  const { problems, rules } = (await ask("lint", '"😀"')).result;
  assert.deepEqual(
    problems.map(({ ruleId, severity, line, column, fix }) => [
      ruleId,
      severity,
      line,
      column,
      fix,
    ]),
    [["semi", 2, 1, 5, { range: [4, 4], text: ";" }]],
  );
  assert.equal(rules.semi.url, "https://eslint.org/docs/latest/rules/semi");
  assert.equal((await ask("fix", "f( 1 )", { only: "eslint" })).result.text, "f( 1 );");
  const ranged = await ask("format", "f( 1 )\ng( 2 )\n", { range: [7, 13] });
  assert.deepEqual(ranged.result, { text: "f( 1 )\ng(2);\n", notes: [] });
  assert.equal((await ask("format", "let = = 1")).error.kind, "syntax");
  assert.equal((await ask("lint", "", { v: 2 })).error.kind, "request");
});
