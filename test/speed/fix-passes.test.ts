// A save leaves rules out of its passes, and starts Prettier early. Its text must be the commands' own.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { DECLARED } from "../store/support";
import { createProject } from "../support/project";
import { seeded } from "../support/random";
import { tsconfig, typedConfig } from "../support/typed";
import { ROUNDS } from "../support/tiers";

const TEXTS = 12 * ROUNDS;

const CONFIG = `import { importX } from "eslint-plugin-import-x";
import unicorn from "eslint-plugin-unicorn";
import ts from "typescript-eslint";
// Like React's rule for names in JSX, this has no fix but decides another rule's.
const uses = { create: ({ sourceCode }) => ({
  "Literal[value=/^uses /]": (node) => void sourceCode.markVariableAsUsed(node.value.slice(5), node) }) };
export default [
  ...ts.configs.recommendedTypeChecked, ...ts.configs.stylisticTypeChecked, unicorn.configs.recommended,
  {
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { x: importX, my: { rules: { uses } } },
    rules: {
      "my/uses": 2, "x/no-duplicates": 2, "no-console": 2, "no-extra-boolean-cast": 2,
      "@typescript-eslint/no-unused-vars": [2, { enableAutofixRemoval: { imports: true } }],
    },
  },
];`;

const LINES = {
  "several passes": (n) => `var once${n}: number = 1; if (!!once${n}) { go( ) }`,
  "a fix that needs types": (n) => `export const sure${n} = text!.indexOf("a") !== -1;`,
  "only layout": (n) => `export   const plain${n}  =  ${n}`,
  "an unused import": (n) => `import { go as idle${n} } from "./dep";`,
  "an import that another rule marks": (n) =>
    `import { go as marked${n} } from "./dep";\n"uses marked${n}";`,
  "a directive that is used": () =>
    "// eslint-disable-next-line @typescript-eslint/no-floating-promises\nlater();",
  "a directive that is not": () => "// eslint-disable-next-line no-console\ngo();",
  "a directive that is half used": () =>
    "later(); // eslint-disable-line no-console, @typescript-eslint/no-floating-promises -- why",
  "a directive for all rules": () =>
    "console.log(1); // eslint-disable-line\ngo(); /* eslint-disable-line */",
  "a pair of directives": () => "/* eslint-disable no-console */\ngo();\n/* eslint-enable */",
  "a rule that a comment turns on": (n) => `/* eslint curly: 2 */\nif (text) go(${n});`,
};

describe("a save's short cuts", { concurrency: 2 }, () => {
  test("give the text that eslint --fix and then prettier give", async (t) => {
    const random = seeded(14);
    const project = createProject(
      t,
      {
        ...DECLARED,
        "eslint.config.mjs": CONFIG,
        "tsconfig.json": tsconfig({ lib: ["es2020"] }),
        ".prettierrc": {},
        "src/dep.ts":
          "export const text = String(1);\nexport function go(_?: number) {}\nexport async function later() {}\n",
      },
      "plugins",
    );
    project.install("current", ["prettier"]);
    const kinds = Object.keys(LINES);
    const texts = Array.from({ length: TEXTS }, (_, index) => {
      const chosen = [kinds[index % kinds.length], random.pick(kinds), random.pick(kinds)];
      return [
        'import { go, later, text } from "./dep";',
        ...chosen.map((kind, n) => LINES[kind](n)),
      ].join("\n");
    });
    const name = (index) => `src/text-${index}.ts`;
    project.write(Object.fromEntries(texts.map((text, index) => [name(index), text])));

    const saved = [];
    for (const [index, text] of texts.entries()) {
      // A lint that is remembered, or stored, stands in for the first pass.
      // One of another text lets the passes leave rules out.
      await project.lint(name(index), random.below(3) === 0 ? text : "");
      saved.push(await project.fix(name(index), text));
    }
    assert.equal((await project.eslint(["--fix", "src"])).stderr, "");
    await project.prettier(["--write", "src"]);
    assert.deepEqual(
      saved,
      texts.map((_, index) => project.read(name(index))),
      `seed ${random.seed}`,
    );
    assert.ok(saved.every((text, index) => text !== texts[index]));
  });

  test("leave out a known rule without a fix, which a lint still runs", async (t) => {
    const config = `const rule = require("eslint/use-at-your-own-risk").builtinRules.get("no-undef");
      const { create } = rule;
      rule.create = (context) => (require("fs").appendFileSync("../ran", "+"), create(context));
      module.exports = [{ rules: { semi: 2, "no-undef": 2 } }];`;
    const project = createProject(t, { ...DECLARED, "eslint.config.js": config });
    await project.lint("a.js", "");
    assert.equal(await project.fix("a.js", "f()"), "f();");
    assert.equal(project.read("../ran"), "+");
    assert.deepEqual(await project.lint("a.js", "f();"), ["no-undef"]);
    assert.equal(project.read("../ran"), "++");
  });

  test("fix nothing where a rule without a fix fails, as eslint --fix does not", async (t) => {
    const config = `${typedConfig({})} module.exports.push({ rules: { semi: 2 } });`;
    const project = createProject(t, { "eslint.config.js": config, "src/a.ts": "f()" });
    assert.equal((await project.eslint(["--fix", "src/a.ts"])).code, 2);
    await assert.rejects(project.fix("src/a.ts"), /type information/);
  });
});
