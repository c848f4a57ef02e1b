// Random sequences of changes to one project. Each warm answer must equal a cold run's.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat } from "./support/project";
import { seeded } from "./support/random";
import { coldFormat, coldResult, places } from "./support/reference";
import { tsconfig, typedConfig } from "./support/typed";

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

const CALLS = `import { go } from "./dep";
import { aliased } from "@lib";
import { installed } from "types";
declare const maybe: string | undefined;
go(); aliased(); installed(); later(); maybe!.length;
`;
const declaring = (name) => [
  `export function ${name}(): void {}`,
  `export async function ${name}() {}`,
];
const aliasing = (target, strict) => tsconfig({ strict, paths: { "@lib": [target] } });
const TYPED_CONTENTS = {
  "src/dep.ts": [...declaring("go"), null],
  "src/dep/index.ts": [null, 'export { aliased as go } from "../../lib/two"'],
  "src/deep/globals.d.ts": [null, "declare function later(): Promise<void>", ""],
  "lib/one.ts": declaring("aliased"),
  "lib/two.ts": declaring("aliased").reverse(),
  "base.json": [aliasing("./lib/one.ts", true), aliasing("./lib/two.ts", false)],
  "tsconfig.json": [{ extends: "./base.json" }, { extends: "./base.json", exclude: ["src/deep"] }],
};

/** A change is a function of how often it has been made. */
const rewrites = (project, contents) =>
  Object.fromEntries(
    Object.entries(contents).map(([name, each]) => [
      name,
      (turn) => project.write(name, each[turn % each.length]),
    ]),
  );

async function compareAfterChanges({ changes, steps, warm, cold }) {
  const random = seeded(3);
  const history = [];
  const answers = new Set();
  for (const change of Object.values(changes)) await change(0);
  for (let step = 0; step < Number(process.env.KEG_STEPS ?? steps); step++) {
    const [actual, expected] = await Promise.all([warm(), cold()]);
    assert.deepEqual(actual, expected, `seed ${random.seed}: ${history.join(", ")}`);
    answers.add(JSON.stringify(expected));

    for (let count = 1 + random.below(3); count > 0; count--) {
      const name = random.pick(Object.keys(changes));
      history.push(name);
      await changes[name](history.filter((each) => each === name).length);
    }
  }
  assert.ok(answers.size > 1, "the changes made a difference");
}

test("after any changes to the setup, a lint and a format equal the commands' own", async (t) => {
  const project = createProject(t);
  const flags = ["--pass-on-unpruned-suppressions"];
  await compareAfterChanges({
    steps: 12,
    changes: {
      ...rewrites(project, CONTENTS),
      upgrade: (turn) =>
        project.write({
          "node_modules/rule/package.json": { version: `1.0.${turn}` },
          "node_modules/rule/index.js": rule(`"${turn}"`),
        }),
      relink: (turn) => project.link("node_modules/@me/rule", `../../packages/${"ab"[turn % 2]}`),
    },
    warm: () => Promise.all([project.problems(FILE).then(places), project.format(FILE)]),
    cold: () =>
      Promise.all([
        coldResult(project, FILE, { flags }).then(({ messages }) => places(messages)),
        coldFormat(project, FILE),
      ]),
  });
});

for (const parserOptions of [{ project: "./tsconfig.json" }, { projectService: true }]) {
  const [mode] = Object.keys(parserOptions);
  test(`after any changes to types, a lint with ${mode} equals the command's own`, async (t) => {
    const rules = ["no-floating-promises", "no-unsafe-call", "no-unnecessary-type-assertion"];
    const levels = Object.fromEntries(rules.map((name) => [`ts/${name}`, 2]));
    const project = createProject(t, {
      "eslint.config.js": typedConfig(parserOptions, levels),
      "src/use.ts": CALLS,
    });
    await compareAfterChanges({
      steps: 4,
      changes: {
        ...rewrites(project, TYPED_CONTENTS),
        upgrade: (turn) =>
          project.write({
            "node_modules/types/package.json": { version: `1.0.${turn}` },
            "node_modules/types/index.d.ts": `export function installed(): ${turn % 2 ? "Promise<void>" : "void"}`,
          }),
        typing: () => project.lint("src/dep.ts", "export const go = 1;"),
        "new buffer": () => project.lint("src/new/b.ts", "declare function later(): void;"),
      },
      warm: () => project.problems("src/use.ts").then(places),
      cold: () => coldResult(project, "src/use.ts").then(({ messages }) => places(messages)),
    });
  });
}
