// Random sequences of changes to one project. Each warm answer must equal a cold run's.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat } from "./support/project";
import { seeded } from "./support/random";
import { coldFormat, coldResult, places } from "./support/reference";

const STEPS = Number(process.env.KEG_STEPS ?? 14);
const FILE = "src/a.js";

const rule = (message) => `module.exports = {
  create: (c) => ({ Program: (node) => c.report({ node, message: ${message} }) }) };`;
const config = (more) => `const fs = require("fs");
const optional = (name) => { try { return require(name); } catch { return {}; } };
const rules = { local: require("./rule"), workspace: require("@me/rule"), installed: require("rule") };
module.exports = [
  { plugins: { x: { rules } }, rules: { "x/local": 2, "x/workspace": 2, "x/installed": 1 } },
  { rules: JSON.parse(fs.readFileSync(__dirname + "/rules.json", "utf8")) },
  { rules: optional("./optional") },
  ${more}
];`;

/** The contents that each file can have, the first to begin with. `null` is none. */
const CONTENTS = {
  [FILE]: ["var a = 'b'\nif(a){f( a )}\n", 'let a = "b";\r\nif(a){\r\nf(a)}', "\uFEFFvar c\n"],
  "eslint.config.js": [config(""), config('{ rules: { "no-undef": 2 } }')],
  "rules.json": [{ semi: 2, "no-var": 2 }, { semi: 1, "no-var": 2 }, { quotes: 2 }],
  "optional.js": [null, "exports.curly = [2, 'multi']", "exports['eol-last'] = [2, 'never']"],
  "rule.js": [rule('"one"'), rule('require("fs").readFileSync(__dirname + "/word", "utf8")')],
  word: ["two", "six"],
  "packages/a/index.js": [rule('"a1"'), rule('"a2"')],
  "packages/b/index.js": [rule('"b1"'), rule('"b2"')],
  "src/eslint.config.js": [null, flat({ "no-unused-vars": 2, semi: [2, "never"] }), null],
  "eslint-suppressions.json": [null, { [FILE]: { "x/local": { count: 1 } } }],
  ".prettierrc": ["{}", "semi: false", "singleQuote: true"],
  "src/prettier.config.mjs": [null, 'export { default } from "./style.mjs"'],
  "src/style.mjs": ["export default { tabWidth: 3 }", "export default { tabWidth: 5 }"],
  ".editorconfig": [null, "[*]\nindent_style = tab", "[*.js]\nend_of_line = crlf"],
  ".prettierignore": [null, "a.js", "b.js"],
};

test("after any changes, a warm lint and format equal the commands' own", async (t) => {
  const random = seeded(3);
  const project = createProject(t);
  const install = (version) =>
    project.write({
      "node_modules/rule/package.json": { version },
      "node_modules/rule/index.js": rule(`"${version}"`),
    });
  const linkWorkspace = (name) => project.link("node_modules/@me/rule", `../../packages/${name}`);
  const changes = [
    ...Object.entries(CONTENTS).map(([name, contents]) => [
      name,
      (turn) => project.write(name, contents[turn % contents.length]),
    ]),
    ["a package", (turn) => install(`1.0.${turn}`)],
    ["a workspace's link", (turn) => linkWorkspace(turn % 2 ? "b" : "a")],
  ].map(([name, apply]) => ({ name, apply, turn: 0 }));
  for (const { apply } of changes) apply(0);

  const history = [];
  const answers = new Set();
  for (let step = 0; step < STEPS; step++) {
    const warm = await Promise.all([project.problems(FILE), project.format(FILE)]);
    const cold = await Promise.all([
      coldResult(project, FILE, { flags: ["--pass-on-unpruned-suppressions"] }),
      coldFormat(project, FILE),
    ]);
    const expected = [places(cold[0].messages), cold[1]];
    assert.deepEqual([places(warm[0]), warm[1]], expected, `seed ${random.seed}: ${history}`);
    answers.add(JSON.stringify(expected));

    for (let count = 1 + random.below(3); count > 0; count--) {
      const change = random.pick(changes);
      change.apply(++change.turn);
      history.push(change.name);
    }
  }
  assert.ok(answers.size > 1, "the changes made a difference");
});
