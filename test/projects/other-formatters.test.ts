// Projects that list Prettier, have no config for it, and have one for another formatter.
import assert from "node:assert/strict";
import { test } from "node:test";
import { findPrettier } from "../../src/tools/prettier/find";
import { createProject } from "../support/project";

const LISTS_PRETTIER = { "package.json": { devDependencies: { prettier: "*" } } };
const [on, off] = [true, false].map((enabled) => ({ formatter: { enabled } }));
const schema = (version) => ({ $schema: `https://biomejs.dev/schemas/${version}/schema.json` });
const plugins = ["typescript-0.93.0.wasm", "g-plane/malva-v0.11.0.wasm"].map(
  (name) => `https://plugins.dprint.dev/${name}`,
);

/** The configs, the files that are the other formatter's, and those that are left to Prettier. */
const TABLE = [
  [{ "biome.json": {} }, "a.tsx a.json a.css a.vue a.yml", "a.md a.html a.less"],
  [{ "biome.json": schema("2.2.0") }, "a.css", "a.yml a.scss"],
  [{ "biome.json": { markdown: on, html: on } }, "a.md a.html", ""],
  [{ "biome.json": off }, "", "a.js a.css"],
  [{ "biome.json": { ...off, javascript: on } }, "a.js", "a.css"],
  [
    {
      "biome.jsonc":
        '\uFEFF// No.\r\n{ "$schema": "a//b", /* , */ "css": { "formatter": { "enabled": false, }, }, }',
    },
    "a.js",
    "a.css",
  ],
  [{ "biome.json": '{ "formatter": ' }, "a.js", "a.md"],
  [{ "biome.json": { files: { includes: 1 } } }, "a.js", "a.less"],
  [{ "biome.json": { files: { includes: ["**", "!!old"] } } }, "a.js src/old/a.js", "old/a.js"],
  [{ "biome.json": { formatter: { includes: ["src/**/*.{js,ts}"] } } }, "src/a.ts", "a.ts"],
  [{ "biome.json": { files: { ignore: ["old"] } } }, "a.js", "old/a.js src/old/a.js"],
  [{ "biome.json": { overrides: [{ includes: ["old/**"], ...off }] } }, "a.js", "old/a.js"],
  [{ "biome.json": { extends: ["./base.json", "absent"] }, "base.json": off }, "", "a.js"],
  [{ "biome.json": {}, "pkg/biome.json": { root: false, ...off } }, "a.js", "pkg/a.js"],
  [{ "biome.json": { css: off }, "pkg/biome.json": { extends: "//" } }, "pkg/a.js", "pkg/a.css"],
  [{ ".oxfmtrc.json": { ignorePatterns: ["*.md", "!b.md"] } }, "a.js a.yml b.md", "doc/a.md"],
  [{ "oxfmt.config.ts": "export default { ignorePatterns };" }, "a.js a.md", ""],
  [{ "dprint.json": { plugins, excludes: ["old"] } }, "a.ts a.scss", "a.md a.json src/old/a.ts"],
  [{ ".dprint.jsonc": { plugins, includes: ["src/**/*.{ts,md}"] } }, "src/a.ts", "a.ts src/a.md"],
  [{ "dprint.json": { plugins, typescript: { associations: "*.es6" } } }, "a.es6", "a.md"],
  [{ "dprint.json": { plugins: ["https://example.com/x.json@0"] } }, "a.md", ""],
  [{ "dprint.json": { plugins, extends: "https://example.com/dprint.json" } }, "a.md", ""],
  [{ "deno.json": { exclude: ["./old/"] } }, "a.ts a.md src/old/a.ts", "old/a.ts a.graphql"],
  [
    { "deno.jsonc": { fmt: { include: ["src"], exclude: ["**/*.md"] } } },
    "src/a.ts",
    "a.ts src/a.md",
  ],
  [{ "biome.json": off, "deno.json": {} }, "a.js", ""],
  [{ "biome.json": {}, "pkg/.prettierrc": {} }, "a.js", "pkg/a.js"],
  [{ "pkg/biome.json": {}, ".prettierrc": {} }, "", "pkg/a.js"],
  // The home directory is the one above the project.
  [{ "biome.json": {}, "../.prettierrc": {} }, "a.js", "a.md"],
  [{ "../biome.json": {} }, "", "a.js"],
];

test("a file is left to the formatter whose config covers it", (t) => {
  for (const [configs, others, prettiers] of TABLE) {
    const project = createProject(t, { ...LISTS_PRETTIER, ...configs }, null);
    const names = `${others} ${prettiers}`.split(" ").filter(Boolean);
    const isOthers = (name) => {
      const target = findPrettier({ file: project.path(name), env: project.env, options: {} });
      return "skipped" in target && / formats this file /.test(target.skipped);
    };
    assert.equal(names.filter(isOthers).join(" "), others, JSON.stringify(configs));
  }
});

test("a save in a Biome project formats Markdown alone, until Prettier has a config", async (t) => {
  const text = "f( 1 )\n";
  const files = { "biome.json": {}, "../mine.json": {}, "a.js": text };
  const project = createProject(t, { ...LISTS_PRETTIER, ...files });
  const mine = project.path("../mine.json");
  assert.equal(await project.fix("a.js"), text);
  assert.equal(
    await project.fix("a.js", text, { options: { prettierFallbackConfig: mine } }),
    text,
  );
  assert.deepEqual(await project.workers(), []);
  const { stdout } = await project.bin("keg", ["doctor", "a.js"]);
  assert.match(stdout, /Biome formats this file \(.*biome\.json\)/);
  assert.equal(await project.fix("a.md", "*   a\n"), "- a\n");

  const options = { prettierFlags: `--config ${mine}` };
  assert.equal(await project.fix("a.js", text, { options }), "f(1);\n");
  project.write(".prettierrc", "{}");
  assert.equal(await project.fix("a.js"), "f(1);\n");
});
