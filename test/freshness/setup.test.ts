import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { createProject, flat, toolchain, waitFor } from "../support/project";
import { fullTier } from "../support/tiers";

const SEMI = JSON.stringify({ semi: "error" });
const localRule = (message) =>
  `module.exports = { create: (c) => ({ Program: (node) => c.report({ node, message: "${message}" }) }) };`;
const withRule = (from) =>
  `module.exports = [{ plugins: { x: { rules: { r: require("${from}") } } }, rules: { "x/r": 2 } }];`;
const messages = async (project, file = "a.js") =>
  (await project.problems(file, "f()\n")).map(({ message }) => message);

const importedRules = {
  "the config itself": ["eslint.config.js", flat({ semi: 2 }), flat({ semi: 0 })],
  "a CommonJS module": [
    "rules.js",
    `module.exports = ${SEMI}`,
    "module.exports = {}",
    { "eslint.config.js": 'module.exports = [{ rules: require("./rules") }]' },
  ],
  "an ES module two imports away": [
    "deep/rules.mjs",
    `export default ${SEMI}`,
    "export default {}",
    {
      "eslint.config.mjs": 'import rules from "./via.mjs"; export default [{ rules }]',
      "via.mjs": 'export { default } from "./deep/rules.mjs"',
    },
  ],
  "JSON read with fs": [
    "rules.json",
    SEMI,
    "{}",
    {
      "eslint.config.mjs": `import { readFile } from "node:fs/promises";
        export default [{ rules: JSON.parse(await readFile("rules.json")) }]`,
    },
  ],
  ...Object.fromEntries(
    ["ts", "mts", "cts"].map((extension) => [
      `TypeScript that eslint.config.${extension} imports`,
      [
        "rules.ts",
        `export default ${SEMI} as object`,
        "export default {} as object",
        {
          [`eslint.config.${extension}`]: 'import rules from "./rules"; export default [{ rules }]',
        },
      ],
    ]),
  ),
};
for (const [what, [file, on, off, others]] of Object.entries(importedRules)) {
  test(
    `the next lint follows an edit to ${what}`,
    fullTier({ except: !/\.[cm]ts/.test(what) }),
    async (t) => {
      const project = createProject(t, { ...others, [file]: on });
      assert.deepEqual(await project.lint("a.js", "f()\n"), ["semi"]);
      project.write(file, off);
      assert.deepEqual(await project.lint("a.js", "f()\n"), []);
    },
  );
}

test("a worker lives on through saves, touches and unrelated files", async (t) => {
  const config = flat({ semi: 2 });
  const project = createProject(t, {
    "eslint.config.js": config,
    ".prettierrc": "{}",
    "a.js": "f()",
  });
  await project.fix("a.js");
  const workers = await project.workers();
  project.write({ "a.js": "g()", "b.js": "", ".a.js.swp": "", "node_modules/.cache/x": "" });
  project.write({ "eslint.config.js": config, ".prettierrc": "{}" });
  assert.equal(await project.fix("a.js"), "g();\n");
  assert.deepEqual(await project.workers(), workers);
});

test("an edit that keeps the size and the modification time is seen", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": withRule("./r"),
    "r.js": localRule("one"),
  });
  fs.utimesSync(project.path("r.js"), 1000, 1000);
  assert.deepEqual(await messages(project), ["one"]);
  project.write("r.js", localRule("two"));
  fs.utimesSync(project.path("r.js"), 1000, 1000);
  assert.deepEqual(await messages(project), ["two"]);
});

test("a change made while the worker loads is seen", async (t) => {
  const project = createProject(t, {
    "rules.json": SEMI,
    "eslint.config.js": `const fs = require("fs"), rules = require("./rules.json");
      fs.writeFileSync("../loading", "");
      // A child looks for the signal, so that it is not among the things that keg checks.
      require("child_process").execSync("until [ -e ../go ]; do sleep 0.02; done");
      module.exports = [{ rules }];`,
  });
  const first = project.lint("a.js", "f()\n");
  await waitFor(() => project.exists("../loading"));
  project.write({ "rules.json": "{}", "../go": "" });
  await first;
  assert.deepEqual(await project.lint("a.js", "f()\n"), []);
});

test("a workspace package is followed file by file, and when its link moves", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": withRule("@me/rule"),
    "packages/one/index.js": localRule("one"),
    "packages/two/index.js": localRule("two"),
  });
  project.link("node_modules/@me/rule", "../../packages/one");
  assert.deepEqual(await messages(project), ["one"]);
  project.write("packages/one/index.js", localRule("edited"));
  assert.deepEqual(await messages(project), ["edited"]);
  project.link("node_modules/@me/rule", "../../packages/two");
  assert.deepEqual(await messages(project), ["two"]);
});

test("a package is seen when installed, upgraded, shadowed and removed", async (t) => {
  const project = createProject(t, { "app/eslint.config.js": withRule("rule") });
  const install = (directory, version) =>
    project.write({
      [`${directory}/node_modules/rule/package.json`]: { version },
      [`${directory}/node_modules/rule/index.js`]: localRule(version),
    });
  await assert.rejects(messages(project, "app/a.js"), /Cannot find module 'rule'/);
  for (const [directory, version] of [
    [".", "1.0.0"],
    [".", "1.0.1"],
    ["app", "2.0.0"],
  ]) {
    install(directory, version);
    assert.deepEqual(await messages(project, "app/a.js"), [version]);
  }
  project.write("app/node_modules", null);
  assert.deepEqual(await messages(project, "app/a.js"), ["1.0.1"]);
});

for (const [file, load] of [
  [
    "eslint.config.js",
    'let rules = {}; try { rules = require("./mine") } catch {}; module.exports = [{ rules }]',
  ],
  [
    "eslint.config.mjs",
    'export default [{ rules: (await import("./mine.js").catch(() => {}))?.default ?? {} }]',
  ],
]) {
  test(`a module that ${file} found absent is seen once it exists`, async (t) => {
    const project = createProject(t, { [file]: load });
    assert.deepEqual(await project.lint("a.js", "f()\n"), []);
    project.write("mine.js", `module.exports = ${SEMI}`);
    assert.deepEqual(await project.lint("a.js", "f()\n"), ["semi"]);
  });
}

test("a syntax error in an imported module goes when it is mended", async (t) => {
  const project = createProject(t, {
    "eslint.config.mjs": 'import rules from "./rules.mjs"; export default [{ rules }]',
    "rules.mjs": "export default {",
  });
  await assert.rejects(project.lint("a.js", "f()\n"), /ESLint failed with rules\.mjs:1/);
  project.write("rules.mjs", `export default ${SEMI}`);
  assert.deepEqual(await project.lint("a.js", "f()\n"), ["semi"]);
});

test("data that a rule reads once, as it runs, is fresh", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": withRule("./r"),
    "word.txt": "one",
    "r.js": `let message; module.exports = { create: (c) => ({ Program(node) {
      c.report({ node, message: (message ??= require("fs").readFileSync("word.txt", "utf8")) }) } }) };`,
  });
  assert.deepEqual(await messages(project), ["one"]);
  project.write("word.txt", "two");
  assert.deepEqual(await messages(project), ["two"]);
});

test("a nearer config takes over, and hands back when removed", async (t) => {
  const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }), "src/a.js": "f()\n" });
  assert.deepEqual(await project.lint("src/a.js"), ["semi"]);
  project.write("src/eslint.config.js", flat({ "no-undef": 2 }));
  assert.deepEqual(await project.lint("src/a.js"), ["no-undef"]);
  project.write("src/eslint.config.js", null);
  assert.deepEqual(await project.lint("src/a.js"), ["semi"]);
});

test("an eslintrc cascade and .eslintignore are fresh", async (t) => {
  const files = { ".eslintrc.json": { root: true, rules: { semi: 2 } }, "src/a.js": "f()\n" };
  const project = createProject(t, files, "eslint8");
  assert.deepEqual(await project.lint("src/a.js"), ["semi"]);
  project.write("src/.eslintrc.yml", "rules: { no-undef: 2 }");
  assert.deepEqual(await project.lint("src/a.js"), ["no-undef", "semi"]);
  project.write(".eslintrc.json", { root: true });
  assert.deepEqual(await project.lint("src/a.js"), ["no-undef"]);
  project.write(".eslintignore", "src\n");
  assert.deepEqual(await project.lint("src/a.js"), []);
});

test("an upgrade of ESLint itself is followed", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": withRule("./r"),
    "r.js": localRule('" + require("eslint/package.json").version.split(".")[0] + "'),
  });
  assert.deepEqual(await messages(project), ["10"]);
  project.link("node_modules/eslint", toolchain("eslint9", "eslint"));
  assert.deepEqual(await messages(project), ["9"]);
});

test("a change of branch is followed", async (t) => {
  const files = { "eslint.config.js": withRule("./r"), "r.js": localRule("main"), ".git": null };
  const project = createProject(t, { ...files, ".gitignore": "node_modules" });
  const git = (...args) =>
    project.node(["-c", "user.name=t", "-c", "user.email=t@t", ...args], { node: "git" });
  await git("init", "-b", "main");
  await git("add", ".");
  await git("commit", "-m", "main");
  await git("checkout", "-b", "other");
  project.write("r.js", localRule("other"));
  await git("commit", "-am", "other");
  assert.deepEqual(await messages(project), ["other"]);
  await git("checkout", "main");
  assert.deepEqual(await messages(project), ["main"]);
});

test("each step in Prettier's configuration shows at once", async (t) => {
  const source = 'if(a){b("c")}\n';
  const project = createProject(t, { "package.json": { devDependencies: { prettier: "*" } } });
  for (const [change, expected] of [
    [{}, 'if (a) {\n  b("c");\n}\n'],
    [{ ".editorconfig": "[*]\nindent_style=tab" }, 'if (a) {\n\tb("c");\n}\n'],
    [{ ".prettierrc": "semi: false" }, 'if (a) {\n\tb("c")\n}\n'],
    [
      { "src/prettier.config.mjs": "export default { singleQuote: true }" },
      "if (a) {\n\tb('c');\n}\n",
    ],
    [
      { "src/prettier.config.mjs": "export default { useTabs: false }" },
      'if (a) {\n  b("c");\n}\n',
    ],
    [{ "src/prettier.config.mjs": null }, 'if (a) {\n\tb("c")\n}\n'],
    [{ ".prettierignore": "src/a.js" }, source],
  ]) {
    project.write(change);
    assert.equal(await project.format("src/a.js", source), expected, JSON.stringify(change));
  }
});

test("eslint-plugin-prettier follows .prettierrc, which it reads in another thread", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": `module.exports = [{ plugins: { prettier: require("eslint-plugin-prettier") },
      rules: { "prettier/prettier": 2 } }]`,
  });
  assert.deepEqual(await project.lint("a.js", "f()\n"), ["prettier/prettier"]);
  project.write(".prettierrc", "semi: false");
  assert.deepEqual(await project.lint("a.js", "f()\n"), []);
  project.write(".prettierrc", "semi: true");
  assert.deepEqual(await project.lint("a.js", "f()\n"), ["prettier/prettier"]);
});

test("eslint-plugin-import sees files and exports come and go, without a new worker", async (t) => {
  const rules = { "import/no-unresolved": 2, "import/named": 2, "import/no-cycle": 2 };
  const project = createProject(
    t,
    {
      "eslint.config.js": `module.exports = [{ plugins: { import: require("eslint-plugin-import") },
        languageOptions: { parserOptions: { ecmaVersion: 2022, sourceType: "module" } },
        rules: ${JSON.stringify(rules)} }]`,
      "a.js": 'import { b } from "./b.js";\nexport const a = b;\n',
    },
    "eslint9",
  );
  assert.deepEqual(await project.lint("a.js"), ["import/no-unresolved"]);
  const workers = await project.workers();
  for (const [content, expected] of [
    ["export const b = 1;", []],
    ["export const c = 1;", ["import/named"]],
    ['import { a } from "./a.js"; export const b = a;', ["import/no-cycle"]],
    ["export const b = 1;", []],
    [null, ["import/no-unresolved"]],
  ]) {
    project.write("b.js", content);
    assert.deepEqual(await project.lint("a.js"), expected, String(content));
  }
  assert.deepEqual(await project.workers(), workers);
});

test("a saved config is loaded before anyone asks", async (t) => {
  const project = createProject(t, { "eslint.config.js": flat({ semi: 2 }) });
  await project.lint("a.js", "f()\n");
  let edits = 0;
  // The watcher starts just after the reply, so an edit may come too early for it.
  const announces = () => `${flat({})} require("fs").writeFileSync("../loaded", "${edits++}");`;
  await waitFor(() => {
    project.write("eslint.config.js", announces());
    return waitFor(() => project.exists("../loaded"), "", 1).catch(() => false);
  });
  assert.deepEqual(await project.lint("a.js", "f()\n"), []);
});
