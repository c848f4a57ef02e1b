import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { newRule } from "../../src/cli/new-rule/scaffold";
import {
  createProject,
  lint,
  node,
  run,
  succeed,
  temporaryDirectory,
  toolchains,
  tsx,
  write,
} from "./project.js";
import { fullTier } from "../support/tiers.js";

const [eslint8, eslint9, eslint10] = toolchains;

/** The indented blocks of the instructions, which are what the user copies. */
const blocks = ({ instructions }) => instructions.match(/(^ {2}.*\n?)+/gm);
const ruleIds = (root) => lint(root, "a.js").messages.map(({ ruleId }) => ruleId);

for (const [toolchain, type, config, exporting] of [
  [eslint8, "commonjs", "eslint.config.js", "module.exports ="],
  [eslint8, "module", "eslint.config.js", "export default"],
  [eslint9, "module", "eslint.config.cjs", "module.exports ="],
  [eslint10, "commonjs", "eslint.config.mjs", "export default"],
]) {
  test(
    `the scaffold works on plain ESLint ${toolchain.major} with ${config} in a ${type} package`,
    fullTier({ except: type === "commonjs" }),
    () => {
      const root = createProject(toolchain, {
        "package.json": JSON.stringify({ type }),
        [config]: `${exporting} [];`,
        "src/b.js": "",
        "a.js": "alert(1);",
      });
      const cwd = path.join(root, "src");
      const made = newRule("no-alert", cwd);
      const [load, entry, command] = blocks(made);
      write(root, { [config]: `${load}${exporting} [${entry}];` });
      assert.deepEqual(ruleIds(root), ["local/no-alert"]);

      const args = command.trim().replace("npx tsx ", "").split(" ");
      assert.equal(path.resolve(cwd, args.at(-1)), made.files[1]);
      succeed(cwd, node, [tsx, ...args]);
    },
  );
}

test("the scaffolded test fails when the rule is broken", () => {
  const root = createProject(eslint10);
  const [rule, ruleTest] = newRule("a", root).files;
  fs.writeFileSync(rule, fs.readFileSync(rule, "utf8").replace('"alert"', '"other"'));
  const { status, output } = run(root, node, [tsx, "--test", ruleTest]);
  assert.equal(status, 1);
  assert.match(output, /Should have 1 error/);
});

test("the lines make a first config, and a second rule joins the first one's plugin", () => {
  const root = createProject(eslint10, { "package.json": "{}", "a.js": "alert(1);" });
  const first = blocks(newRule("default", root)).slice(0, 2).join("");
  write(root, { "eslint.config.mjs": first });
  const [load, definition, setting] = blocks(newRule("no-2nd", root));
  const both = first.replace('"default":', `${definition}$&`).replace('"local/', `${setting}$&`);
  write(root, { "eslint.config.mjs": load + both });
  assert.deepEqual(ruleIds(root).sort(), ["local/default", "local/no-2nd"]);
});

test("the rule goes beside the config, else package.json, in the config's format", () => {
  for (const [files, expected] of [
    [{ "eslint.config.js": "", "a/package.json": "{}" }, "eslint-rules/x.cjs"],
    [{ "eslint.config.js": "", "package.json": '{"type":"module"}' }, "eslint-rules/x.mjs"],
    [{ "eslint.config.js": "export default [];", "a/.eslintrc": "" }, "eslint-rules/x.mjs"],
    [{ "eslint.config.cjs": "", "a/eslint.config.ts": "" }, "a/eslint-rules/x.mjs"],
    [{ "eslint.config.ts": "export = [];" }, "eslint-rules/x.cjs"],
    [{ ".eslintrc.json": "{}", "a/package.json": "{}" }, "eslint-rules/x.mjs"],
    [{ "a/package.json": "{}" }, "a/eslint-rules/x.mjs"],
    [{}, "a/b/eslint-rules/x.mjs"],
  ]) {
    const root = temporaryDirectory();
    write(root, { ...files, "a/b/c.js": "" });
    assert.equal(newRule("x", path.join(root, "a/b")).files[0], path.join(root, expected));
  }
});

test("it shows how to declare the rule stateless in the nearest package.json", () => {
  const declaring = (...stateless) => JSON.stringify({ keg: { stateless } });
  const whole = '  "keg": { "stateless": ["./a/eslint-rules"] }\n';
  for (const [manifest, expected] of [
    ["{}", whole],
    ["\uFEFF{}", whole],
    [declaring("a", "./a/eslint"), '  "./a/eslint-rules"\n'],
    [declaring("./a/eslint-rules/"), undefined],
    [declaring("./a"), undefined],
  ]) {
    const root = temporaryDirectory();
    write(root, { "package.json": manifest, "a/eslint.config.mjs": "" });
    const made = newRule("x", path.join(root, "a"));
    assert.equal(blocks(made)[3], expected);
    assert.ok(made.instructions.includes(path.join(root, "package.json")));
    assert.match(made.instructions, /from one file to the next/);
  }
});

test("a bad name writes nothing", () => {
  const root = temporaryDirectory();
  for (const name of [
    "",
    "../a",
    "a/b",
    "A",
    "a b",
    'a"',
    "-a",
    "a-",
    "a--b",
    "1a",
    "a.js",
    "a\n",
  ]) {
    assert.throws(() => newRule(name, root), /Cannot name a rule/);
  }
  assert.deepEqual(fs.readdirSync(root), []);
});

test("a name that is taken writes nothing", () => {
  for (const taken of ["x.mjs", "x.js", "x.test.mts"]) {
    const root = temporaryDirectory();
    const directory = path.join(root, "eslint-rules");
    write(directory, { [taken]: "mine" });
    assert.throws(() => newRule("x", root), /already exists/);
    assert.deepEqual(fs.readdirSync(directory), [taken]);
    assert.equal(fs.readFileSync(path.join(directory, taken), "utf8"), "mine");
  }
});
