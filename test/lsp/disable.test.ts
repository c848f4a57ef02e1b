import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject } from "../support/project";
import { Client, at } from "./client";

const CONFIG = `import css from "@eslint/css";
import json from "@eslint/json";
import markdown from "@eslint/markdown";
import svelte from "eslint-plugin-svelte";
import vue from "eslint-plugin-vue";
const rules = { "no-undef": 2, eqeqeq: 2 };
export default [
  { files: ["*.js", "*.jsx"], rules, languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } } },
  { files: ["long.js"], rules: { "max-lines": [2, 1] } },
  { files: ["strict.js"], linterOptions: { noInlineConfig: true } },
  ...vue.configs["flat/base"],
  { files: ["*.vue"], rules: { ...rules, "vue/no-v-html": 2 } },
  ...svelte.configs.base,
  { files: ["*.svelte"], rules: { ...rules, "svelte/no-at-html-tags": 2 } },
  { files: ["*.md"], plugins: { markdown }, language: "markdown/gfm",
    languageOptions: { frontmatter: "yaml" }, rules: { "markdown/no-empty-links": 2 } },
  { files: ["*.css"], plugins: { css }, language: "css/css", rules: { "css/no-important": 2 } },
  { files: ["*.json", "*.jsonc"], plugins: { json }, language: "json/jsonc", rules: { "json/no-empty-keys": 2 } },
];`;

// A file's name and lines. `>` marks the problem, `+` the line that the action adds and `~` the line
// that it replaces. Without a `+`, no action is to be offered.
const LINE = {
  "indented code": ["a.js", "{", "+  // eslint-disable-next-line no-undef", ">  zz;", "}"],
  "a comment above": [
    "a.js",
    "~// eslint-disable-next-line eqeqeq -- why",
    "+// eslint-disable-next-line eqeqeq, no-undef -- why",
    ">zz == 1;",
  ],
  "a comment beside": [
    "a.js",
    "~>zz == 1; /* eslint-disable-line eqeqeq */",
    "+zz == 1; /* eslint-disable-line eqeqeq, no-undef */",
  ],
  "a template literal": ["a.js", "`a", ">${zz}`;"],
  "a template's expression": ["a.js", "`${", "+// eslint-disable-next-line no-undef", ">zz}`;"],
  "the body of an if": ["a.jsx", "if (1)", "+// eslint-disable-next-line no-undef", ">{ zz }"],
  "a JSX child": ["a.jsx", "<p>", "+{/* eslint-disable-next-line no-undef */}", ">{zz}", "</p>;"],
  "a JSX attribute": ["a.jsx", "<p", "+// eslint-disable-next-line no-undef", ">a={zz} />;"],
  "the middle of a JSX text": ["a.jsx", "<p>", "hello", ">world {zz}", "</p>;"],
  "a JSX child under a TypeScript comment": [
    "a.jsx",
    "<p>",
    "{/* @ts-ignore */}",
    ">{zz}",
    "</p>;",
  ],
  "a file that would become too long": ["long.js", ">zz;"],
  "a config that forbids comments": ["strict.js", ">zz;"],
  "a Vue script": [
    "a.vue",
    "<script>",
    "+// eslint-disable-next-line no-undef",
    ">zz;",
    "</script>",
  ],
  "a Vue template": [
    "a.vue",
    "<template>",
    "+  <!-- eslint-disable-next-line vue/no-v-html -->",
    '>  <p v-html="a" />',
    "</template>",
  ],
  "a Vue attribute": ["a.vue", "<template><p", '>v-html="a" /></template>'],
  "preformatted text": ["a.vue", "<template><pre>", '><b v-html="a" />', "</pre></template>"],
  "a Svelte script": [
    "a.svelte",
    "<script>",
    "+// eslint-disable-next-line no-undef",
    ">zz;",
    "</script>",
  ],
  "Svelte's markup": [
    "a.svelte",
    "<p>",
    "+<!-- eslint-disable-next-line svelte/no-at-html-tags -->",
    '>{@html "a"}',
    "</p>",
  ],
  "a paragraph": [
    "a.md",
    "a",
    "",
    "+<!-- eslint-disable-next-line markdown/no-empty-links -->",
    ">[b]()",
  ],
  "the middle of a paragraph": ["a.md", "a", ">[b]()"],
  "a list": ["a.md", "- a", "", ">- [b]()"],
  CSS: ["a.css", "a {", "+/* eslint-disable-next-line css/no-important */", ">top: 0 !important }"],
  JSONC: ["a.jsonc", "{", "+// eslint-disable-next-line json/no-empty-keys", '>"": 1 }'],
  JSON: ["a.json", "{", '>"": 1 }'],
};

const FILE = {
  "a shebang": ["a.js", "#!/bin/node", "+/* eslint-disable no-undef */", ">zz;"],
  "a pragma": ["a.js", "/**", " * @jsx h", " */", "+/* eslint-disable no-undef */", ">zz;"],
  "a comment at the top": [
    "a.js",
    "~/* eslint-disable eqeqeq */",
    "+/* eslint-disable eqeqeq, no-undef */",
    ">zz == 1;",
  ],
  "a Vue script": [
    "a.vue",
    "<script>",
    "+/* eslint-disable no-undef */",
    "1;",
    ">zz;",
    "</script>",
  ],
  "a Vue template": [
    "a.vue",
    "<script></script>",
    "+<!-- eslint-disable vue/no-v-html -->",
    "<template>",
    '><p v-html="a" /></template>',
  ],
  "Svelte's markup": [
    "a.svelte",
    "+<!-- eslint-disable svelte/no-at-html-tags -->",
    "<p></p>",
    '>{@html "a"}',
  ],
  "front matter": [
    "a.md",
    "---",
    "a: 1",
    "---",
    "+<!-- eslint-disable markdown/no-empty-links -->",
    ">[b]()",
  ],
};

test("a disable comment has the right form or is not offered", async (t) => {
  const project = createProject(t, { "eslint.config.mjs": CONFIG });
  const client = await Client.start(project);

  for (const [scope, cases] of Object.entries({ line: LINE, file: FILE })) {
    for (const [place, [name, ...lines]] of Object.entries(cases)) {
      await t.test(`for the ${scope}: ${place}`, async () => {
        const without = (sign) => lines.filter((line) => !line.startsWith(sign));
        const text = (some) => some.map((line) => line.replace(/^[+~]?>?/, "") + "\n").join("");
        const before = without("+");
        const row = before.findIndex((line) => /^~?>/.test(line));
        await client.open(name, text(before));
        const problems = await project.problems(name, text(before));
        assert.deepEqual(
          problems.map(({ line, fatal }) => [line - 1, fatal]),
          [[row, undefined]],
        );

        const actions = await client.actions(name, at(row, 0));
        const offered = actions[`Disable ${problems[0].ruleId} for this ${scope}`];
        assert.equal(offered, before.length < lines.length ? text(without("~")) : undefined);
        if (offered) assert.deepEqual(await project.lint(name, offered), []);
      });
    }
  }
});
