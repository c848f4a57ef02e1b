// A failure names the file that is at fault.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat } from "../support/project";

const IMPORTS = 'import "./lib/first.mjs"; export default [];';
const FIRST = { "lib/first.mjs": 'import "./a b.mjs";' };

for (const [what, files, expected] of [
  [
    "a syntax error in an ES module that the config imports",
    { "eslint.config.mjs": IMPORTS, ...FIRST, "lib/a b.mjs": "\nlet = = 1" },
    /^ESLint failed with lib\/a b\.mjs:2: Unexpected/,
  ],
  [
    "a syntax error in a module that the config requires",
    { "eslint.config.js": 'require("./rules")', "rules.js": "\n\nf(;" },
    /^ESLint failed with rules\.js:3: Unexpected/,
  ],
  [
    "an error that an imported module throws",
    { "eslint.config.mjs": IMPORTS, ...FIRST, "lib/a b.mjs": "\nnothing()" },
    /^ESLint failed with lib\/a b\.mjs:2: nothing is not defined/,
  ],
  [
    "a syntax error in what a TypeScript config imports",
    { "eslint.config.ts": 'import "./rules"; export default [];', "rules.ts": "\nlet a: = 1" },
    /^ESLint failed with rules\.ts:2: /,
  ],
  [
    "a syntax error in what a rule loads as it runs",
    {
      "eslint.config.js": `const rules = { r: { create: () => ({ Program: () => require("./late") }) } };
        module.exports = [{ plugins: { x: { rules } }, rules: { "x/r": 2 } }]`,
      "late.js": "\nf(;",
    },
    /^The rule x\/r failed with late\.js:2: Unexpected/,
  ],
  [
    "a syntax error in what Prettier's config imports",
    { "prettier.config.mjs": IMPORTS, ...FIRST, "lib/a b.mjs": "\nlet = = 1" },
    /^Prettier failed with lib\/a b\.mjs:2: Unexpected/,
  ],
]) {
  test(`${what} is blamed on that module`, async (t) => {
    await assert.rejects(createProject(t, files).fix("a.js", ""), { message: expected });
  });
}

test("a package.json that asks for a tool and does not parse is named", async (t) => {
  const project = createProject(t, { "a.js": "" });
  const notes = async () =>
    (await project.request({ command: "fix", file: "a.js", text: "" })).result.notes.join();
  const named = /package\.json is not valid JSON/;
  for (const text of ['{"devDependencies":{"prettier":"*",}}', '<<<<<<< HEAD\n{"xo":{}}']) {
    project.write("package.json", text);
    assert.match(await notes(), named);
  }
  project.install("old", ["eslint7"]);
  project.write("package.json", '{"eslintConfig":{},}');
  assert.match((await project.bin("keg", ["doctor", "a.js"])).stdout, named);
  project.write("package.json", '{"name":"neither",}');
  assert.doesNotMatch(await notes(), named);
});

test("an empty value in Prettier's config gives Prettier's own error", async (t) => {
  const project = createProject(t, { ".prettierrc.yaml": "singleQuote:\n" });
  const error = /Invalid singleQuote value\. Expected true or false, but received null/;
  await assert.rejects(project.format("a.js", "f( 1 )"), error);
  project.install("old", ["prettier2"]);
  await assert.rejects(project.format("a.js", "f( 1 )"), error);
});

test("the doctor names the outer config that ESLint 9 would take from further up", async (t) => {
  const files = { "eslint.config.js": flat({ semi: 2 }), "sub/eslint.config.js": flat({}) };
  const project = createProject(t, files, "eslint9");
  const { stdout } = await project.bin("keg", ["doctor", "sub/a.js"]);
  assert.ok(stdout.includes(`would take ${project.path("eslint.config.js")} instead`), stdout);
});
