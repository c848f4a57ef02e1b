import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject } from "../support/project";
import { coldFormat, places } from "../support/reference";
import { fullTier } from "../support/tiers";

const CONFIG = `import json from "@eslint/json";
import markdown from "@eslint/markdown";
import svelte from "eslint-plugin-svelte";
import vue from "eslint-plugin-vue";
export default [
  ...vue.configs["flat/base"],
  ...svelte.configs["flat/base"],
  ...markdown.configs.processor,
  { files: ["**/*.{js,vue,svelte}"], rules: { semi: 2, "no-var": 2, "no-debugger": 1 } },
  { files: ["**/*.vue"], rules: { "vue/html-quotes": 2, "vue/no-v-html": 1 } },
  { files: ["**/*.svelte"], rules: { "svelte/html-quotes": 2 } },
  { files: ["**/*.json"], plugins: { json }, language: "json/json",
    rules: { "json/no-duplicate-keys": 2, "json/sort-keys": 2 } },
];`;

const SOURCES = {
  js: 'var a = "😀é"; f(a)\ndebugger\n',
  vue: `<template>\n  <p title='😀é' v-html='a' />\n</template>\n<script>\nvar a = f()\n</script>\n`,
  svelte: `<script>\n  var a = f("😀é")\n</script>\n<p title='é'>{a}</p>\n`,
  md: "# 😀é\n\n```js\nf('é')\n```\n\n- item\n\n  ```js\n  debugger\n  g()\n  ```\n",
  json: '{\n  "é😀": 1, "b": 2,\n  "b": 3\n}\n',
};

const AS_SAVED = {
  plain: (text) => text,
  crlf: (text) => text.replaceAll("\n", "\r\n"),
  bom: (text) => `\uFEFF${text}`,
  unended: (text) => text.trimEnd(),
};

test("Vue, Svelte, Markdown and JSON get ESLint's positions and fixes, however saved", async (t) => {
  const files = Object.fromEntries(
    Object.entries(SOURCES).flatMap(([extension, text]) =>
      Object.entries(AS_SAVED).map(([name, save]) => [`src/${name}.${extension}`, save(text)]),
    ),
  );
  const project = createProject(t, { "eslint.config.mjs": CONFIG, ...files });
  const cold = async (...flags) =>
    JSON.parse((await project.eslint(["--format=json", ...flags, "src"])).stdout);
  const [linted, fixed] = await Promise.all([cold(), cold("--fix-dry-run")]);
  assert.equal(linted.length, Object.keys(files).length);
  for (const { filePath, messages } of linted) {
    assert.ok(messages[0].ruleId, filePath);
    assert.deepEqual(places(await project.problems(filePath)), places(messages), filePath);
  }
  for (const { filePath, output } of fixed) {
    assert.equal(await project.fix(filePath), output ?? project.read(filePath), filePath);
  }
  assert.match(await project.fix("src/plain.md"), /f\('é'\);\n[^]* {2}g\(\);\n/);
});

/** It takes the scripts out of pages by patching the linter, as eslint-plugin-html does. */
const PATCHING_PLUGIN = `const { prototype } = require("eslint").Linter;
const { verify } = prototype;
prototype.verify = function (text, config, options) {
  if (!/\\.htm$/.test(options.filename ?? options)) return verify.call(this, text, config, options);
  return verify.call(this, /<script>(.*)</.exec(text)?.[1] ?? "", config, options);
};`;

for (const [tools, name] of [
  ["eslint8", "eslint"],
  ["eslint9", "eslint"],
  ...[7, 6, 5, 4].map((version) => ["old", `eslint${version}`]),
]) {
  test(
    `under eslintrc, a file is linted only if the config has something for it (${tools} ${name})`,
    fullTier({ except: tools === "eslint8" }),
    async (t) => {
      const covered = {
        "a.htm": "<script>f()</script>",
        "a.note": "> f()",
        "a.gs": "f()",
        "a.sfc": "script: f()",
        "bin/tool": "#!/usr/bin/env node\nf()\n",
      };
      const project = createProject(
        t,
        {
          ...covered,
          ".eslintrc.json": {
            root: true,
            parser: "own-parser",
            plugins: ["pages", "quoted", "json"],
            rules: { semi: 2 },
            overrides: [{ files: ["*.gs", "test/**"], rules: { "no-undef": 2 } }],
          },
          "node_modules/eslint-plugin-pages.js": PATCHING_PLUGIN,
          "node_modules/eslint-plugin-json.js": "",
          "node_modules/eslint-plugin-quoted.js": `exports.processors = { ".note": {
            preprocess: (text) => [text.slice(2)], postprocess: (lists) => lists.flat() } };`,
          "node_modules/own-parser.js": `const espree = require(require.resolve("espree",
              { paths: [require("fs").realpathSync(__dirname + "/eslint")] }));
            exports.parse = (text, options) => espree.parse(
              options.filePath.endsWith(".sfc") ? /script:(.*)|$/.exec(text)[1] ?? "" : text, options);`,
        },
        null,
      );
      project.install(tools, [name]);
      // ESLint 4 and 5 look for plugins from where they really lie.
      project.env.NODE_PATH = project.path("node_modules");
      if (tools === "eslint9") project.env.ESLINT_USE_FLAT_CONFIG = "false";
      const { stdout } = await project.eslint(["-f", "json", ...Object.keys(covered)]);
      for (const { filePath, messages } of JSON.parse(stdout)) {
        assert.equal(messages.at(-1).ruleId, "semi", filePath);
        assert.deepEqual(places(await project.problems(filePath)), places(messages), filePath);
      }
      for (const file of ["a.md", "a.json", "a.vue", "test/a.yml", "VERSION"]) {
        assert.deepEqual(await project.lint(file, "# a\n"), [], file);
        assert.equal(await project.fix(file, "[1]\n"), "[1]\n", file);
      }
    },
  );
}

test("Prettier finds plugins that only a package has, installed or local", async (t) => {
  const project = createProject(
    t,
    {
      "web/.prettierrc": { plugins: ["prettier-plugin-svelte", "./local.mjs"] },
      "web/local.mjs": `export const languages = [{ name: "x", parsers: ["json"], extensions: [".x"] }];`,
      "web/A.svelte": "<p   >x</p>",
    },
    null,
  );
  project.install("current", ["prettier"]);
  project.install("current", ["prettier-plugin-svelte"], "web");
  const [warm, cold] = await Promise.all([
    project.format("web/A.svelte"),
    coldFormat(project, "web/A.svelte", { cwd: "web" }),
  ]);
  assert.deepEqual([warm, cold], ["<p>x</p>\n", "<p>x</p>\n"]);
  assert.equal(await project.format("web/a.x", "[1,2]"), "[1, 2]\n");
});

test("a file without an extension is formatted by its language, or left alone", async (t) => {
  const project = createProject(t, { ".prettierrc": "{}" });
  assert.equal(await project.format("tool", "f( 1 )", { language: "javascript" }), "f(1);\n");
  assert.equal(await project.format("tool", "f( 1 )"), "f( 1 )");
  assert.equal(await project.format("a.unknown", "f( 1 )"), "f( 1 )");
});
