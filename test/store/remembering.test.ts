// A rule that remembers the files before must see them all, in each run.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { createProject } from "../support/project";
import { everyNth, inShareIf } from "../support/share";
import { COUNTING, reporting, sameAsCold, withRule } from "./support";

/** A rule against the same literal in two files. `firstWith` gives the first file that had it. */
const unique = (firstWith) => `{ meta: { schema: [] }, create: (context) => ({ Literal(node) {
  const { value } = node, file = context.filename ?? context.getFilename();
  if (${firstWith} !== file) context.report({ node, message: "twice" });
} }) }`;
const plugin = (firstWith, before) => `${before}; exports.rules = { it: ${unique(firstWith)} };`;

const UNIQUE = plugin("(files[value] ??= file)", "const files = {}");
const OUT_OF_VIEW = {
  "node_modules/unique/index.js": plugin("first(value, file)", 'const first = require("first")'),
  "node_modules/first/index.js": `const files = {};
    module.exports = (value, file) => (files[value] ??= file);`,
};
const INSTALLED = { "eslint.config.js": withRule('require("unique").rules.it') };
const ESLINTRC = {
  ".eslintrc.json": { root: true, plugins: ["unique"], rules: { "unique/it": 2 } },
  "node_modules/eslint-plugin-unique/index.js": UNIQUE,
};

const HIDING_PLACES = {
  "in a package's variable": { ...INSTALLED, "node_modules/unique/index.js": UNIQUE },
  "in a variable that another file of the package replaces, behind a getter": {
    ...INSTALLED,
    "node_modules/unique/index.js": plugin(
      "kept.first(value, file)",
      'const kept = require("./kept")',
    ),
    "node_modules/unique/kept.js": `let files = {};
      const first = (value, file) => (files = { [value]: file, ...files })[value];
      Object.defineProperty(exports, "first", { enumerable: true, get: () => first });`,
  },
  "in a private field, under typescript-eslint's wrapper": {
    ...INSTALLED,
    "node_modules/unique/index.js": `${plugin(
      "files.first(value, file)",
      "const files = new class { #all = {}; first(value, file) { return (this.#all[value] ??= file); } }",
    )}
      exports.rules.it = require("@typescript-eslint/utils").ESLintUtils.RuleCreator.withoutDocs(exports.rules.it);`,
  },
  "in a module of a TypeScript config": {
    "eslint.config.ts": `import { first } from "./first";
      export default [{ plugins: { my: { rules: { it: ${unique("first(value, file)")} } } }, rules: { "my/it": 2 } }];`,
    "first.ts": `const files: Record<string, string> = {};
      export function first(value: string, file: string): string { return (files[value] ??= file); }`,
  },
  "beside a plugin that reads a file": {
    "node_modules/unique/index.js": UNIQUE,
    "node_modules/reader/index.js": `exports.create = () => (require("fs").existsSync("word"), {});`,
    "eslint.config.js": `${INSTALLED["eslint.config.js"]}
      module.exports.push({ plugins: { reader: { rules: { it: require("reader") } } }, rules: { "reader/it": 2 } });`,
    "b.js": "",
  },
  "in a WeakMap, under a key that outlives a lint": {
    ...INSTALLED,
    "node_modules/unique/index.js": plugin(
      "(filesOf(context.languageOptions)[value] ??= file)",
      "const all = new WeakMap(), filesOf = (key) => all.get(key) ?? all.set(key, {}).get(key)",
    ),
  },
  "in a private field that a compiler has put in a WeakMap": {
    ...INSTALLED,
    "node_modules/unique/index.js": plugin(
      "(_files.get(kept)[value] ??= file)",
      "const kept = {}, _files = new WeakMap([[kept, {}]])",
    ),
  },
  "in the config's settings": {
    "node_modules/unique/index.js": plugin("(context.settings.files[value] ??= file)", ""),
    "eslint.config.js": `${INSTALLED["eslint.config.js"]}
      module.exports.push({ settings: { files: {} } });`,
  },
  "in its own options": {
    "node_modules/unique/index.js": `${plugin("(context.options[0][value] ??= file)", "")}
      exports.rules.it.meta.schema = false;`,
    "eslint.config.js": `${INSTALLED["eslint.config.js"]}
      module.exports.push({ rules: { "my/it": [2, {}] } });`,
  },
  "under the prefix of a common plugin": {
    "eslint.config.js": `${UNIQUE} module.exports = [{ plugins: { react: exports }, rules: { "react/it": 2 } }];`,
  },
};

// ESLint lints files in the order in which their reads end, so either twin may get the report.
const sameButForOrder = (project, args) => sameAsCold(project, args, { varying: /[ab]\.js/ });

describe("a rule that remembers", { concurrency: 2 }, () => {
  async function reportsOnceItHasCause(project) {
    assert.equal((await sameButForOrder(project, ["a.js", "b.js"])).code, 0);
    await project.bin("keg", ["stop"]);
    project.write("b.js", "'a'");
    assert.equal((await sameButForOrder(project, ["a.js", "b.js"])).code, 1);
  }

  for (const [place, files] of everyNth(2, Object.entries(HIDING_PLACES))) {
    test(`${place} is found out before it has reported`, (t) =>
      reportsOnceItHasCause(createProject(t, { "a.js": "'a'", "b.js": "'b'", ...files })));
  }

  for (const [toolchain, eslint] of [
    ["eslint8", "eslint"],
    ["old", "eslint6"],
    ["old", "eslint5"],
  ]) {
    test(
      `under eslintrc is found out too (${toolchain}, ${eslint})`,
      inShareIf(toolchain !== "old"),
      (t) => {
        const project = createProject(t, { "a.js": "'a'", "b.js": "'b'", ...ESLINTRC }, null);
        project.install(toolchain, [eslint]);
        // ESLint 5 looks for plugins beside its real directory, which is not in the project.
        project.env.NODE_PATH = project.path("node_modules");
        return reportsOnceItHasCause(project);
      },
    );
  }

  test("gets a new worker for each run that has anything to lint, and the doctor names it", async (t) => {
    const config = withRule('require("./rules/unique").rules.it');
    const project = createProject(t, {
      "a.js": "'a'",
      "b.js": "'b'",
      "rules/unique.js": UNIQUE,
      "eslint.config.js": config,
    });
    assert.equal((await sameButForOrder(project)).code, 0);
    await project.bin("keg", ["stop"]);
    for (const [text, code] of [
      ["'b'", 1],
      ["'c'", 0],
    ]) {
      project.write("a.js", text);
      assert.equal((await sameButForOrder(project, ["a.js", "b.js"])).code, code);
    }
    assert.deepEqual((await sameButForOrder(project, ["a.js", "b.js"])).linted, []);
    assert.match(
      (await project.bin("keg", ["doctor", "a.js"])).stdout,
      /not stored: my\/it remembers/,
    );
  });

  for (const [before, after] of [
    ["'b'", "'a'"],
    ["'a'", "'b'"],
  ]) {
    test(`a memory that is out of view is caught when its report ${after === "'a'" ? "goes" : "comes"}`, async (t) => {
      const project = createProject(t, {
        "a.js": before,
        "b.js": "'b'",
        ...OUT_OF_VIEW,
        ...INSTALLED,
      });
      const { code } = await sameButForOrder(project);
      project.write("a.js", after);
      assert.equal((await sameButForOrder(project)).code, 1 - code);
      await project.bin("keg", ["stop"]);
      project.write("a.js", before);
      assert.equal((await sameButForOrder(project)).code, code);
    });
  }

  for (const [plugin, rule, remembers] of [
    ["n", "no-unpublished-bin", false],
    ["import", "named", false],
    ["import-x", "no-cycle", false],
    ["import-x", "no-unused-modules", true],
  ]) {
    const title = `${plugin}/${rule} ${remembers ? "is one" : "is none, for all its caches"}, with no adapter`;
    test(title, inShareIf(plugin === "n"), async (t) => {
      const options = remembers ? [{ unusedExports: true, src: ["src"] }] : [];
      const project = createProject(
        t,
        {
          ".eslintrc.json": {},
          "src/a.js": 'import { b } from "./b.js";\nb();\n',
          "src/b.js": "export function b() {}\n",
          "src/apart.js": "",
          "eslint.config.js": `const found = require("eslint-plugin-${plugin}");
            module.exports = [{ plugins: { "${plugin}": found.default ?? found },
              rules: ${JSON.stringify({ [`${plugin}/${rule}`]: [2, ...options] })},
              languageOptions: { parserOptions: { ecmaVersion: 2022, sourceType: "module" } } }];${COUNTING}`,
        },
        "plugins",
      );
      project.env.KEG_PRIVATE_ADAPTERS = "0";
      await project.lint("src/apart.js");
      await project.bin("keg-lint", ["src"]);
      project.write("src/apart.js", "f();\n");
      const { linted } = await sameAsCold(project, ["src"]);
      assert.deepEqual(linted, remembers ? ["a.js", "apart.js", "b.js"] : ["apart.js"]);
    });
  }

  test("a cache by the parts of one lint is no memory", async (t) => {
    const rule = `{ create: (context) => ({ Identifier(node) {
      const { sourceCode } = context, scope = sourceCode.getScope(node);
      const parts = [context, node, sourceCode, sourceCode.scopeManager, sourceCode.getFirstToken(node), scope];
      for (const part of [...parts, ...scope.variables, ...scope.references]) cache.set(part, node), met.add(part);
    } }) }`;
    const project = createProject(t, {
      "a.js": "let a; a;",
      "b.js": "let b; b;",
      "eslint.config.js": withRule(rule, "const cache = new WeakMap(), met = new WeakSet();"),
    });
    await sameAsCold(project);
    project.write("b.js", "let c; c;");
    assert.deepEqual((await sameAsCold(project)).linted, ["b.js"]);
  });

  test("an installed rule's reports are confirmed once, and then reused", async (t) => {
    const project = createProject(t, {
      "a.js": "1",
      "b.js": "2",
      "c.js": "3",
      "node_modules/steady/index.js": `module.exports = ${reporting('"always"')};`,
      "eslint.config.js": withRule('require("steady")'),
    });
    await project.lint("a.js", "1");
    const workers = await project.workers();
    await sameAsCold(project);
    project.write("c.js", "");
    assert.deepEqual((await sameAsCold(project)).linted, ["c.js"]);
    assert.deepEqual(await project.workers(), workers);
  });
});
