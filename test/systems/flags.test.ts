// Flags that the tools' commands act on themselves.
import assert from "node:assert/strict";
import { test } from "node:test";
import { quote } from "shell-quote";
import { createProject, flat } from "../support/project";
import { coldFormat } from "../support/reference";

const RULES = { semi: 2, "no-var": 2 };
const SOURCE = "function f() { var a = 1 }\n";

for (const [tools, name, files] of [
  ["current", "eslint", { "eslint.config.js": flat(RULES) }],
  ["old", "eslint6", { ".eslintrc.json": { env: { es6: true }, rules: RULES } }],
]) {
  test(`--fix-type limits the fixes, and not the problems (${name})`, async (t) => {
    const project = createProject(t, files, null);
    project.install(tools, [name]);
    const more = { options: { eslintFlags: "--fix --fix-type layout" } };
    assert.deepEqual(await project.lint("a.js", SOURCE, more), ["no-var", "semi"]);
    assert.equal(await project.fix("a.js", SOURCE, more), "function f() { var a = 1; }\n");
    const wrong = { options: { eslintFlags: "--fix --fix-type=looks" } };
    await assert.rejects(project.lint("a.js", SOURCE, wrong), /fix ?type/i);
  });
}

test("suppressions can be kept in a directory, and must be where the flag says", async (t) => {
  const project = createProject(t, { "eslint.config.js": flat(RULES), "a.js": SOURCE, "ci/x": "" });
  const flags = ["--suppressions-location", "ci/"];
  const more = { options: { eslintFlags: quote([...flags, "--prune-suppressions"]) } };
  await assert.rejects(project.lint("a.js", SOURCE, more), /suppressions file does not exist/);
  await project.eslint([...flags, "--suppress-rule", "semi", "a.js"]);
  assert.deepEqual(await project.lint("a.js", SOURCE, more), ["no-var"]);
});

const PLUGIN = `module.exports = {
  languages: [{ name: "foo", extensions: [".foo"], parsers: ["foo"] }],
  parsers: { foo: { parse: () => ({}), astFormat: "foo", locStart: () => 0, locEnd: () => 0 } },
  printers: { foo: { print: (_, o) => JSON.stringify([o.fooWord, o.fooSize, o.fooList, o.fooOn]) } },
  options: {
    fooWord: { type: "string", category: "Foo", default: "" },
    fooSize: { type: "int", category: "Foo", default: 0 },
    fooList: { type: "string", array: true, category: "Foo", default: [{ value: [] }] },
    fooOn: { type: "boolean", category: "Foo", default: true },
  },
};`;

for (const [tools, name] of [
  ["current", "prettier"],
  ["old", "prettier2"],
]) {
  test(`a plugin's options can be given as flags (${name})`, async (t) => {
    const project = createProject(t, { ".prettierrc": "{}", "p.cjs": PLUGIN, "a.foo": "x" }, null);
    project.install(tools, [name]);
    const words = "--foo-word hi --foo-size 3 --foo-list a --foo-list=b --foo-on false";
    const flags = ["--plugin", "./p.cjs", ...words.split(" ")];
    const warm = await project.format("a.foo", "x", { options: { prettierFlags: quote(flags) } });
    assert.equal(warm, '["hi",3,["a","b"],false]');
    assert.equal(warm, await coldFormat(project, "a.foo", { flags }));
  });
}
