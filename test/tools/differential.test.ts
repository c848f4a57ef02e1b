// Each tool's problems and fixes equal those of its own command, on generated texts and setups.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { seeded } from "../support/random";
import { ROUNDS, byTier } from "../support/tiers";
import { BIOME, OXFMT, OXLINT, STYLELINT, VERSIONS } from "./support";
import { command, createToolProject, found, reported, written } from "./support";

const STEPS = ROUNDS * byTier("more texts and edits for the other tools", { first: 6, full: 18 });

const SCRIPT = [
  'var one  = "😀😀"; debugger; use(one)',
  "let two = [...[1,2]];use( two )",
  'if (a == null) { use(`${"é"}`) }',
  "use(new Array(1,2), /a/ )",
  "function f(){let x=1;return x}\nuse(f)",
];
const STYLES = ['a { content: "😀"; color: #ffffff }', "b {}", "i { margin: 0px; top: 0px }"];
const IMPORTS = 'import { z } from "./z";\nimport { b } from "./b";\nuse(z, b);\n';
const script = (lines) => `${IMPORTS}${lines}\n`;
const SCRIPT_FILES = {
  "a.js": script,
  "b.tsx": (lines) => `${script(lines)}export const c = <p>{1 as number}</p>\n`,
  "c.vue": (lines) =>
    `<template>\n<p>😀</p>\n</template>\n<script lang="ts">\n${script(lines)}</script>\n`,
};
const STYLE_FILES = {
  "a.css": (lines) => `${lines}\n`,
  "b.scss": (lines) => `// A comment.\n$x: 0px;\n${lines}\n`,
  "c.vue": (lines) => `<template><p/></template>\n<style>\n${lines}\n</style>\n`,
  "d.svelte": (lines) => `<p>😀</p>\n<style lang="scss">\n${lines}\n</style>\n`,
};
const AS_SAVED = [
  (text) => text,
  (text) => text.replaceAll("\n", "\r\n"),
  (text) => `\uFEFF${text}`,
];

/** Each edit is made or taken back by a step, and must count at the next request. */
const SETUPS = {
  "oxlint and oxfmt": {
    tools: ["oxlint", "oxfmt"],
    start: {
      ".oxlintrc.json": { extends: ["./base.json"] },
      "base.json": OXLINT[".oxlintrc.json"],
      ...OXFMT,
    },
    edits: [
      { "base.json": { rules: { "no-debugger": "off" } } },
      { "src/.oxlintrc.json": { rules: { eqeqeq: "error" } } },
      { ".oxfmtrc.json": { useTabs: true }, ".editorconfig": "[*]\nmax_line_length = 30\n" },
      { ".eslintignore": "a.js\nb.tsx\nc.vue\n", ".prettierignore": "src\n" },
    ],
  },
  Biome: {
    tools: ["biome"],
    start: { "biome.json": { extends: ["./base.json"] }, "base.json": BIOME["biome.json"] },
    edits: [
      { "base.json": { linter: { rules: { suspicious: { noDebugger: "off" } } } } },
      { "src/biome.json": { root: false, javascript: { formatter: { quoteStyle: "single" } } } },
      { "biome.json": { files: { includes: ["**", "!src/**"] } } },
    ],
  },
  Stylelint: {
    tools: ["stylelint"],
    start: {
      ".stylelintrc.json": { extends: "./base.cjs" },
      "base.cjs": `module.exports = ${JSON.stringify(STYLELINT[".stylelintrc.json"])}`,
    },
    edits: [
      { ".stylelintrc.json": { extends: "./base.cjs", rules: { "color-hex-length": "long" } } },
      {
        "base.cjs": `module.exports = ${JSON.stringify({ ...STYLELINT[".stylelintrc.json"], rules: { "block-no-empty": true } })}`,
      },
      { ".stylelintignore": "src\n" },
    ],
  },
};

for (const [toolchain, options] of VERSIONS) {
  describe(`after any edit, with ${toolchain}`, { ...options, concurrency: 2 }, () => {
    test("oxlint: a script's flags choose the rules and the files", async (t) => {
      const line = "-D correctness -W style -A no-var --react-plugin --ignore-pattern vendor";
      const flags = line.split(" ");
      const text = `${SCRIPT_FILES["b.tsx"](SCRIPT.join("\n"))}use([<p />]);\n`;
      const manifest = { scripts: { lint: `oxlint ${line} .` } };
      const files = { "package.json": manifest, "b.tsx": text, "vendor/b.tsx": text };
      const project = createToolProject(t, files, toolchain);
      const shown = await found(project, "b.tsx");
      assert.deepEqual(shown, await reported(project, "oxlint", "b.tsx", flags));
      assert.match(shown.join(), /jsx-key/);
      assert.deepEqual(await found(project, "vendor/b.tsx"), []);

      const fixed = [await project.fix("b.tsx"), await project.fix("vendor/b.tsx")];
      await command(project, "oxlint", [...flags, "--fix", "."]);
      assert.deepEqual(fixed, [project.read("b.tsx"), project.read("vendor/b.tsx")]);
      assert.notEqual(fixed[0], text);

      // Beside a config, a list is still the script's.
      project.write({ ...OXLINT, "b.tsx": text });
      const { result } = await project.request({ command: "lint-paths", paths: [project.root] });
      const all = await reported(project, "oxlint", ".", flags);
      assert.equal(result.items.length, all.length);
    });

    test("Biome: the files that it reads for itself are formatted like any other", async (t) => {
      const project = createToolProject(t, BIOME, toolchain);
      const names = ["package.json", "tsconfig.json", "turbo.json", "p/biome.jsonc", "deno.json"];
      for (const file of names) {
        const text = file.includes("biome") ? '{"root":   false}' : '{"name":   "a"}';
        assert.equal(await project.fix(file, text), await written(project, ["biome"], file, text));
      }
      const yaml = "catalog:\n  a: 1\n";
      assert.equal(
        await project.fix("pnpm-workspace.yaml", yaml),
        await written(project, ["biome"], "pnpm-workspace.yaml", yaml),
      );
    });

    test("oxfmt: a language that is not turned on does not hold up the fixes", async (t) => {
      const project = createToolProject(t, { ...OXLINT, ...OXFMT }, toolchain);
      const text = "<script>\nvar z=1;f(z);export {}\n</script>\n";
      assert.equal(
        await project.fix("a.svelte", text),
        await written(project, ["oxlint"], "a.svelte", text),
      );
    });

    for (const [name, { tools, start, edits }] of Object.entries(SETUPS)) {
      test(`${name}: problems and saves equal the commands'`, async (t) => {
        const { below } = seeded(1);
        const project = createToolProject(t, start, toolchain);
        const isStyle = tools[0] === "stylelint";
        const kinds = Object.entries(isStyle ? STYLE_FILES : SCRIPT_FILES);
        let [changes, problems] = [0, 0];
        for (let step = 0; step < STEPS; step++) {
          const edit = edits[(step % (edits.length + 1)) - 1] ?? {};
          project.write(edit);
          const [name, wrap] = kinds[(step + Math.floor(step / kinds.length)) % kinds.length];
          const lines = (isStyle ? STYLES : SCRIPT).filter(() => below(5) > 0).join("\n");
          const [file, text] = [`src/${name}`, AS_SAVED[step % 3](wrap(lines))];
          const what = `${file} after ${JSON.stringify(edit)}:\n${text}`;
          // keg gets a text that is not saved.
          project.write(file, "");
          const [shown, fixed] = [await found(project, file, text), await project.fix(file, text)];
          project.write(file, text);
          assert.deepEqual(shown, await reported(project, tools[0], file), what);
          assert.equal(fixed, await written(project, tools, file), what);
          [changes, problems] = [changes + (fixed !== text), problems + shown.length];
          project.write(
            Object.fromEntries(Object.keys(edit).map((each) => [each, start[each] ?? null])),
          );
        }
        assert.ok(changes > 1 && changes < STEPS && problems > 0, "The steps are all alike.");
      });
    }
  });
}
