// Code that is not declared stateless may keep anything anywhere. Each lasting result must still be
// the one that the project's own command gives.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { sameAsCold, withRule } from "../store/support";
import { createProject, flat, waitFor } from "../support/project";
import { seeded } from "../support/random";
import { coldFix, coldFormat } from "../support/reference";
import { ROUNDS, fullTier } from "../support/tiers";
import { tsconfig } from "../support/typed";

/** Each gives an object that outlives the lint, in which the rule notes where it first met an id. */
const MEMORIES = {
  "a closure": "kept",
  "a library's memoizer": 'require("memoize")("ids", () => ({}))',
  "a global": "(globalThis.ids ??= {})",
  "ESLint's own class": "(context.sourceCode.constructor.ids ??= {})",
  "an object that only ESLint can reach":
    "(context.sourceCode.scopeManager.constructor.ids ??= {})",
  "the config's settings": "context.settings.ids",
  "the tree of an earlier file": "((first ??= context.sourceCode.ast).ids ??= {})",
  "TypeScript's tree of a library":
    "(context.sourceCode.parserServices.program.getSourceFiles()[0].ids ??= {})",
};

/** Reports an id that it has met at another place, and its fix removes that line. */
const ruleWith = (memory) => `(() => { const kept = {}; let first;
  return { meta: { fixable: "code", schema: [] }, create: (context) => ({ Literal(node) {
    const place = context.filename + node.loc.start.line;
    if ((${memory}[node.value] ??= place) === place) return;
    context.report({ node, message: "twice", fix: (fixer) => fixer.remove(node.parent.parent) });
  } }) }; })()`;

/** Each is how a config comes by the rule, and the files that this takes. */
const ORIGINS = {
  "the config": (rule) => [`{ rules: { it: ${rule} } }`],
  "a local file": (rule) => [
    'require("./rules/my")',
    { "rules/my.js": `exports.rules = { it: ${rule} };` },
  ],
  "a package that has taken a declared one's name": (rule) => [
    'require("eslint-plugin-my")',
    {
      "node_modules/eslint-plugin-my/index.js": `exports.meta = { name: "eslint-plugin-vue" };
        exports.rules = { it: ${rule} };`,
    },
  ],
  "a declared package's wrapper": (rule) => [
    `{ rules: { it: require("@typescript-eslint/utils").ESLintUtils.RuleCreator.withoutDocs(${rule}) } }`,
  ],
  "a plugin that a declared config hands on": (rule) => [
    'require("eslint-plugin-my")',
    {
      "package.json": { keg: { stateless: ["./eslint.config.js"] } },
      "node_modules/eslint-plugin-my/index.js": `exports.rules = {
        it: require("@typescript-eslint/utils").ESLintUtils.RuleCreator.withoutDocs(${rule}) };`,
    },
  ],
  "among a declared package's rules": (rule) => [
    `((plugin) => (plugin.rules.it = ${rule}, plugin))(require("eslint-plugin-vue"))`,
  ],
};

function filesFor(memory, origin) {
  const [plugin, files] = ORIGINS[origin](ruleWith(MEMORIES[memory]));
  const typed = `languageOptions: { parser: require("typescript-eslint").parser, parserOptions: { project: true } },`;
  return {
    ...files,
    "node_modules/memoize/index.js":
      "const all = new Map(); module.exports = (key, make) => all.get(key) ?? all.set(key, make()).get(key);",
    "tsconfig.json": tsconfig({ allowJs: true, lib: ["es5"] }),
    "eslint.config.js": `module.exports = [{ files: ["src/*.js"], ${/TypeScript/.test(memory) ? typed : ""}
      settings: { ids: {} }, plugins: { my: ${plugin} }, rules: { "my/it": 2 } }];`,
  };
}

/** ESLint lints files in the order in which their reads end, so either twin may get the report. */
const reportsIn = (text) => text.match(/twice/g)?.length ?? 0;

const STEPS = {
  async "a shell run"(project) {
    const [warm, cold] = await Promise.all([
      project.bin("keg-lint", ["src"]),
      project.eslint(["src"]),
    ]);
    assert.deepEqual([warm.code, reportsIn(warm.stdout)], [cold.code, reportsIn(cold.stdout)]);
  },
  async "a list"(project) {
    const { result } = await project.request({
      command: "lint-paths",
      paths: [project.path("src")],
    });
    const cold = await project.eslint(["src"]);
    assert.deepEqual([result.failures, result.items.length], [[], reportsIn(cold.stdout)]);
  },
  async "a fix of all files"(project) {
    const { result } = await project.request({
      command: "fix-paths",
      paths: [project.path("src")],
    });
    const cold = await project.eslint(["src"]);
    assert.deepEqual([result.failures, result.writes.length], [[], reportsIn(cold.stdout)]);
  },
  async "a save"(project) {
    assert.equal(await project.fix("src/a.js"), await coldFix(project, "src/a.js"));
  },
};

describe("a rule with a memory", { concurrency: 2 }, () => {
  const [memories, origins] = [Object.keys(MEMORIES), Object.keys(ORIGINS)];
  for (const [index, memory] of memories.entries()) {
    const random = seeded(22 + index);
    const origin = origins[(index + Number(process.env.KEG_SEED ?? 0)) % origins.length];
    test(
      `in ${memory}, from ${origin}, spoils no lasting result`,
      fullTier({ except: /memoizer/.test(memory) }),
      async (t) => {
        const project = createProject(t, { ...filesFor(memory, origin), "src/b.js": 'id("x");\n' });
        project.env.KEG_AUDIT = "0";
        let turn = 0;
        for (let round = 0; round < ROUNDS; round++) {
          for (const names = Object.keys(STEPS); names.length > 0; turn++) {
            // The id moves down a line each time, and is the other file's too in every second turn.
            const text = (id) => `${"\n".repeat(turn + 1)}id("${id}");\n`;
            project.write("src/a.js", text(turn % 2 ? "x" : "y"));
            await project.lint("src/a.js", `id("x"); id("y");`);
            await STEPS[names.splice(random.below(names.length), 1)[0]](project);
          }
        }
      },
    );
  }

  for (const [toolchain, eslint] of [
    ["eslint8", "eslint"],
    ["old", "eslint6"],
    ["old", "eslint5"],
  ]) {
    test(
      `sees all files under eslintrc (${eslint}), from a plugin or --rulesdir`,
      fullTier({ except: toolchain !== "old" }),
      async (t) => {
        const rule = `{ create: (context) => ({ Literal(node) {
        if ((files[node.value] ??= context.getFilename()) !== context.getFilename()) context.report({ node, message: "twice" });
      } }) }`;
        for (const [config, flags] of [
          [{ plugins: ["my"], rules: { "my/it": 2 } }, []],
          [{ rules: { it: 2 } }, ["--rulesdir", "rules"]],
        ]) {
          const files = {
            ".eslintrc.json": { root: true, ...config },
            "node_modules/eslint-plugin-my/index.js": `const files = {}; exports.rules = { it: ${rule} };`,
            "rules/it.js": `const files = {}; module.exports = ${rule};`,
          };
          const project = createProject(t, files, null);
          project.install(toolchain, [eslint]);
          // ESLint 5 looks for plugins beside its real directory, which is not in the project.
          project.env.NODE_PATH = project.path("node_modules");
          for (const [a, b, code] of [
            ["'a'", "'b'", 0],
            ["'a'", "'a'", 1],
            ["'b'", "'a'", 0],
          ]) {
            project.write({ "src/a.js": a, "src/b.js": b });
            assert.equal((await project.bin("keg-lint", [...flags, "src"])).code, code);
          }
        }
      },
    );
  }
});

describe("undeclared code", { concurrency: 2 }, () => {
  const counter = `let count = 0; const next = () => ++count;`;
  const numbering = `{ meta: { fixable: "code" }, create: (context) => ({ "Identifier[name=n]": (node) =>
    context.report({ node, message: "n", fix: (fixer) => fixer.replaceText(node, "n" + next()) }) }) }`;
  const plugin = `plugins: { my: { rules: { it: ${numbering} } } }`;
  const lines = `{ preprocess: (text) => [{ text, filename: "0.js" }], postprocess: ([all]) => all, supportsAutofix: true }`;
  for (const [what, config, file, text] of [
    ["a rule that only a comment turns on", `{ ${plugin} }`, "a.js", "/* eslint my/it: 2 */ n;"],
    [
      "a rule that only a block's config turns on",
      `...require("@eslint/markdown").default.configs.processor, { files: ["**/*.md/*.js"], ${plugin}, rules: { "my/it": 2 } }`,
      "a.md",
      "```js\nn;\n```\n",
    ],
    [
      "a parser",
      `{ rules: { semi: 2 }, languageOptions: { parser: { parse: (text, options) =>
        require("espree").parse(next() > 2 ? "" : text, options) } } }`,
      "a.js",
      "f()",
    ],
    [
      "a processor",
      `{ rules: { semi: 2 } }, { files: ["*.txt"], processor: { ...${lines}, postprocess: ([all]) => next() > 2 ? [] : all } }`,
      "a.txt",
      "f()",
    ],
    [
      "a patch to ESLint",
      `((source, { getLastToken } = source) => (source.getLastToken = function (...args) {
        return next() > 4 ? { type: "Punctuator", value: ";" } : getLastToken.apply(this, args); },
        { rules: { semi: 2 } }))(require("eslint").SourceCode.prototype)`,
      "a.js",
      "f()",
    ],
  ]) {
    test(`counts as taking part in ${what}`, async (t) => {
      const project = createProject(t, {
        "eslint.config.js": `${counter} module.exports = [${config}];`,
        [file]: text,
      });
      const expected = await coldFix(project, file);
      assert.notEqual(expected, text);
      await project.lint(file);
      for (let turn = 0; turn < 2; turn++) assert.equal(await project.fix(file), expected);
    });
  }

  test("in a plugin of Prettier's starts afresh for each format and each run", async (t) => {
    const project = createProject(t, {
      "plugin.cjs": `${counter} exports.languages = [{ name: "t", parsers: ["t"], extensions: [".t"] }];
        exports.parsers = { t: { astFormat: "t", locStart: () => 0, locEnd: () => 0, parse: () => ({}) } };
        exports.printers = { t: { print: () => String(next()) } };`,
      ".prettierrc": { plugins: ["./plugin.cjs"] },
      "a.t": "a",
      "b.t": "2",
    });
    const expected = await coldFormat(project, "a.t");
    for (const text of ["a", "b", "a"]) assert.equal(await project.format("a.t", text), expected);
    for (const text of ["1", "0"]) {
      project.write("a.t", text);
      const args = ["-l", "a.t", "b.t"];
      assert.deepEqual(await project.bin("keg-format", args), await project.prettier(args));
    }
    const { result } = await project.request({
      command: "fix-paths",
      paths: [project.path("a.t"), project.path("b.t")],
    });
    assert.deepEqual(
      result.writes.map(({ path }) => path),
      [project.path("a.t")],
    );
    assert.match(
      (await project.bin("keg", ["doctor", "a.t"])).stdout,
      /"stateless": \["\.\/plugin\.cjs"\]/,
    );
  });

  test("that reads the command line sees `--fix` in a save, and only there", async (t) => {
    const project = createProject(t, {
      "node_modules/shared/index.js": `module.exports = [{ rules: { semi: 2,
        "prefer-const": process.argv.includes("--fix") ? 0 : 2 } }];`,
      "eslint.config.js": 'module.exports = require("shared");',
      "a.js": "let a = 1\n",
    });
    assert.deepEqual(await project.lint("a.js"), ["prefer-const", "semi"]);
    assert.equal(await project.fix("a.js"), "let a = 1;\n");
    assert.deepEqual(await project.lint("a.js", "let b = 1;\n"), ["prefer-const"]);
    await sameAsCold(project, ["a.js"]);
    await project.bin("keg-lint", ["--fix", "a.js"]);
    assert.equal(project.read("a.js"), "let a = 1;\n");
  });

  test("or a declared config that imports the command line sees each run's", async (t) => {
    const project = createProject(t, {
      "package.json": { keg: { stateless: ["./eslint.config.mjs"] } },
      "eslint.config.mjs": `import { argv } from "node:process";
        export default [{ rules: { "prefer-const": argv.includes("--fix") ? 0 : 2 } }];`,
      "a.js": "let a = 1\n",
    });
    await sameAsCold(project, ["a.js"]);
    await project.bin("keg-lint", ["--fix", "a.js"]);
    assert.equal(project.read("a.js"), "let a = 1\n");
  });

  test("in a formatter of ESLint's starts afresh for each run", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": flat({}),
      "count.js": `${counter} module.exports = () => String(next());`,
    });
    for (const text of ["a", "b"]) {
      project.write("a.js", text);
      assert.equal((await project.bin("keg-lint", ["-f", "./count.js", "a.js"])).stdout, "1\n");
    }
  });

  test("is what a plugin of Prettier's counts as under an option that the table excepts", async (t) => {
    const project = createProject(t, {
      ".prettierrc": { plugins: ["prettier-plugin-svelte"], svelteSortOrder: "none" },
    });
    const workers = new Set();
    for (const text of ["<p>a</p>", "<p>b</p>"]) {
      assert.equal(await project.format("a.svelte", text), `${text}\n`);
      workers.add(String(await project.workers()));
    }
    assert.equal(workers.size, 2);
  });

  test("is not suspected of plain data, a comment or a library of colours", async (t) => {
    const project = createProject(t, {
      "eslint.config.ts": `// (see the docs): nothing here
        import "picocolors"; export default [{ rules: { semi: 2 } }];`,
      "a.js": "f()",
    });
    assert.deepEqual(await project.lint("a.js"), ["semi"]);
    const { stdout } = await project.bin("keg", ["doctor", "a.js"]);
    assert.doesNotMatch(stdout, /Not declared|process\.argv/);
  });

  test("costs a save nothing if it offers no fix, and costs nothing once it is declared", async (t) => {
    const project = createProject(t, {
      "rules/it.js": "module.exports = { create: () => ({}) };",
      "eslint.config.js": `${withRule('require("./rules/it")')} module.exports.push({ rules: { semi: 2 } });`,
      "a.js": "f()\n",
      "b.js": "",
    });
    project.env.KEG_AUDIT = "0";
    await project.lint("a.js");
    const workers = await project.workers();
    assert.equal(await project.fix("a.js", "g()"), "g();");
    assert.deepEqual(await project.workers(), workers);

    assert.deepEqual((await sameAsCold(project)).linted, ["a.js", "b.js"]);
    assert.deepEqual((await sameAsCold(project)).linted, [], "a whole run's answer is stored");
    project.write("b.js", "\n");
    assert.deepEqual((await sameAsCold(project)).linted, ["a.js", "b.js"]);
    await waitFor(async () => (await project.workers()).length === 1);
    assert.deepEqual(await project.workers(), workers, "the editor's worker stays warm");

    const doctor = async () => (await project.bin("keg", ["doctor", "a.js"])).stdout;
    const [line] = /"keg": .*/.exec(await doctor());
    project.write("package.json", `{ ${line} }`);
    assert.doesNotMatch(await doctor(), /Not declared/);
    await sameAsCold(project);
    project.write("b.js", "");
    assert.deepEqual((await sameAsCold(project)).linted, ["b.js"]);
  });

  test("is not suspected of a config that only has functions of its own", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": `module.exports = [...require("typescript-eslint").configs.recommended,
        ...require("eslint-plugin-vue").configs["flat/recommended"]].map((each) => ({ ...each }));`,
    });
    for (const file of ["a.ts", "a.vue"]) {
      const { stdout } = await project.bin("keg", ["doctor", file]);
      assert.match(stdout, /It finds/);
      assert.doesNotMatch(stdout, /Not declared|cannot follow|does not fire/);
    }
  });

  test("leaves out Svelte's rules, and a component's change of mode shows at once", async (t) => {
    const project = createProject(
      t,
      {
        "eslint.config.mjs":
          'import svelte from "eslint-plugin-svelte"; export default svelte.configs.recommended;',
      },
      "plugins",
    );
    project.env.KEG_AUDIT = "0";
    const expected = [];
    const legacy = "<script>export let b; $: a = 1;</script>{a}{b}";
    for (const text of [legacy, "<script>let a = $state(1); $inspect(a);</script>", legacy]) {
      project.write("a.svelte", text);
      const [{ messages }] = JSON.parse((await project.eslint(["-f", "json", "a.svelte"])).stdout);
      assert.ok(messages.every(({ ruleId }) => ruleId) && messages.length > 0);
      // The plugin forgets after five seconds, so keg's lints must follow each other closely.
      expected.push([text, messages.map(({ ruleId }) => ruleId)]);
    }
    for (const [text, rules] of expected)
      assert.deepEqual(await project.lint("a.svelte", text), rules);
    assert.doesNotMatch((await project.bin("keg", ["doctor", "a.svelte"])).stdout, /keep state/);
  });

  test("includes the rules that the table names as exceptions", async (t) => {
    const config = (rules) =>
      `${flat(rules)} module.exports[0].plugins = { x: require("eslint-plugin-import") };`;
    const project = createProject(t, { ".eslintrc.json": {}, "a.js": "" }, "plugins");
    for (const [rules, isNamed] of [
      [{ "x/named": 2 }, false],
      [{ "x/no-unused-modules": [2, { missingExports: true }] }, true],
    ]) {
      project.write("eslint.config.js", config(rules));
      const { stdout } = await project.bin("keg", ["doctor", "a.js"]);
      assert.equal(/keep state: x\/no-unused-modules/.test(stdout), isNamed, stdout);
    }
  });
});
