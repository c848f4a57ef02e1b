// Real plugins that keep what they read. With its adapter each stays right in the same worker.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { createProject, toolchain } from "../support/project";
import { tsconfig, typedConfig } from "../support/typed";
import { inShareIf } from "../support/share";

const MODULE = 'languageOptions: { parserOptions: { ecmaVersion: 2022, sourceType: "module" } }';
const withPlugin = (name, rule, settings = "{}") => ({
  "eslint.config.mjs": `import plugin from "${name}";
    export default [{ ${MODULE}, plugins: { p: plugin }, settings: ${settings}, rules: { "p/${rule}": 2 } }];`,
});
const UNRESOLVED = ["p/no-unresolved"];

/** A step is a change, and the rules that then report. The first finds the worker. */
const COMING_AND_GOING = (rules, file = "src/b.js") => [
  [{}, rules],
  [{ [file]: "" }, []],
  [{ [file]: null }, rules],
];
const CASES = {
  "import-x": {
    files: withPlugin(
      "eslint-plugin-import-x",
      "no-unresolved",
      '{ "import-x/resolver-next": [plugin.createNodeResolver()] }',
    ),
    steps: COMING_AND_GOING(UNRESOLVED),
  },
  "import-x as CommonJS": {
    files: {
      "eslint.config.js": `const p = require("eslint-plugin-import-x");
        module.exports = [{ ${MODULE}, plugins: { p }, rules: { "p/no-unresolved": 2, "p/named": 2 } }];`,
    },
    text: 'import { b } from "./b.js";',
    steps: [
      [{}, UNRESOLVED],
      [{ "src/b.js": "export const a = 1;" }, ["p/named"]],
      [{ "src/b.js": 'export * from "./c.js";', "src/c.js": "export const b = 1;" }, []],
      [{ "src/c.js": "export const c = 1;" }, ["p/named"]],
    ],
  },
  "the TypeScript resolver": {
    files: {
      ...withPlugin(
        "eslint-plugin-import",
        "no-unresolved",
        '{ "import/resolver": { typescript: {} } }',
      ),
      "tsconfig.json": tsconfig(),
    },
    text: 'import "./b"; import "@/c";',
    steps: [
      [{ "src/c.ts": "" }, [...UNRESOLVED, ...UNRESOLVED]],
      [{ "src/b.ts": "" }, UNRESOLVED],
      [{ "tsconfig.json": tsconfig({ paths: { "@/*": ["./src/*"] } }) }, []],
    ],
  },
  "eslint-plugin-n": {
    files: withPlugin("eslint-plugin-n", "no-missing-import"),
    steps: COMING_AND_GOING(["p/no-missing-import"]),
  },
  "Next.js's plugin": {
    files: {
      "eslint.config.mjs": `import plugin from "@next/eslint-plugin-next";
        export default [{ languageOptions: { parserOptions: { ecmaFeatures: { jsx: true } } },
          plugins: { p: plugin }, rules: { "p/no-html-link-for-pages": 2 } }];`,
      "pages/index.js": "",
    },
    text: '<a href="/b">b</a>',
    steps: [
      [{}, []],
      [{ "pages/b.js": "" }, ["p/no-html-link-for-pages"]],
      [{ "pages/b.js": null }, []],
    ],
  },
};

describe("a plugin that keeps what it has read", { concurrency: 2 }, () => {
  for (const [name, { files, text = 'import "./b.js";', steps }] of Object.entries(CASES)) {
    for (const hasAdapters of [true, false]) {
      // Without adapters each step costs a worker.
      const share = inShareIf(hasAdapters || name === "import-x");
      test(
        `${name} is right at once, ${hasAdapters ? "in the same worker" : "without adapters"}`,
        share,
        async (t) => {
          const project = createProject(t, { ...files, "src/a.js": text }, "plugins");
          Object.assign(project.env, {
            KEG_AUDIT: "0",
            KEG_PRIVATE_ADAPTERS: hasAdapters ? "1" : "0",
          });
          const workers = new Set();
          for (const [change, expected] of steps) {
            project.write(change);
            assert.deepEqual(await project.lint("src/a.js"), expected, JSON.stringify(change));
            workers.add(String(await project.workers()));
          }
          assert.equal(workers.size, hasAdapters ? 1 : steps.length);
        },
      );
    }
  }

  test("an adapter steps aside at a version that it does not know", async (t) => {
    const project = createProject(
      t,
      { ...withPlugin("eslint-plugin-n", "no-missing-import"), "a.js": 'import "./b.js";' },
      null,
    );
    project.install("plugins", undefined, "..");
    const copy = project.path("node_modules/eslint-plugin-n");
    fs.cpSync(toolchain("plugins", "eslint-plugin-n"), copy, { recursive: true });
    project.write(`${copy}/package.json`, {
      ...JSON.parse(project.read(`${copy}/package.json`)),
      version: "99.0.0",
    });
    assert.deepEqual(await project.lint("a.js"), ["p/no-missing-import"]);
    const workers = await project.workers();
    project.write("b.js", "");
    assert.deepEqual(await project.lint("a.js"), []);
    assert.notDeepEqual(await project.workers(), workers);
  });

  for (const [who, code] of Object.entries({
    "a resolver": `module.exports = [{ ${MODULE}, plugins: { p: require("eslint-plugin-import") },
      settings: { "import/resolver": __dirname + "/resolver.js" }, rules: { "p/no-unresolved": 2 } }];`,
    "a rule": `let kept; const { default: resolve } = require("eslint-module-utils/resolve");
      const create = (context) => ({ "Program:exit"(node) {
        if (!(kept ??= { path: resolve("./b.js", context) }).path) context.report({ node, message: "m" }); } });
      module.exports = [{ ${MODULE}, plugins: { i: require("eslint-plugin-import"), p: { rules: { "no-unresolved": { create } } } },
        rules: { "i/named": 2, "p/no-unresolved": 2 } }];`,
  })) {
    test(`${who} that nobody knows is not taken for the known code that it calls`, async (t) => {
      const resolver = `let kept; exports.interfaceVersion = 2;
        exports.resolve = (...args) => (kept ??= require("eslint-import-resolver-node").resolve(...args));`;
      const files = {
        "eslint.config.js": code,
        "resolver.js": resolver,
        "a.js": 'import { b } from "./b.js";',
      };
      const project = createProject(t, files, "plugins");
      assert.deepEqual(await project.lint("a.js"), UNRESOLVED);
      project.write("b.js", "export const b = 1;");
      assert.deepEqual(await project.lint("a.js"), []);
    });
  }

  test("an import that closes a cycle counts before it is saved", async (t) => {
    const files = {
      ...withPlugin("eslint-plugin-import", "no-cycle"),
      "a.js": "export {};",
      "b.js": 'import { a } from "./a.js";',
    };
    const project = createProject(t, files, "plugins");
    assert.deepEqual(await project.lint("b.js"), []);
    assert.deepEqual(await project.lint("a.js", 'import { b } from "./b.js";'), ["p/no-cycle"]);
    assert.deepEqual(await project.lint("b.js", `${files["b.js"]}\n`), []);
  });

  for (const [config, keepsOnCreation] of [
    ["recommended", true],
    ["recommendedTypeChecked", false],
  ]) {
    test(
      `Vue's ${config} config lives until the config that results changes`,
      inShareIf(config === "recommended"),
      async (t) => {
        const component = (body, lang = ' lang="ts"') =>
          `<script setup${lang}>\n${body}\n</script>\n`;
        const project = createProject(
          t,
          {
            "eslint.config.mjs": `import { defineConfigWithVueTs, vueTsConfigs } from "@vue/eslint-config-typescript";
            export default defineConfigWithVueTs(vueTsConfigs.${config});`,
            "tsconfig.json": { ...tsconfig(), include: ["src/**/*.vue"] },
            "src/A.vue": component(""),
          },
          "plugins",
        );
        // A command loads the config through more of keg's hooks than an editor does.
        if (keepsOnCreation) await project.bin("keg-lint", ["src"]);
        await project.lint("src/A.vue");
        const workers = await project.workers();
        project.write({ "src/A.vue": component("void 1;"), "src/.A.vue.swp": "", "src/x.ts": "" });
        assert.deepEqual(await project.lint("src/A.vue"), []);
        assert.deepEqual(await project.workers(), workers);
        const floating = keepsOnCreation ? [] : ["@typescript-eslint/no-floating-promises"];
        assert.deepEqual(
          await project.lint("src/B.vue", component("Promise.resolve();")),
          floating,
        );
        assert.equal(String(await project.workers()) === String(workers), keepsOnCreation);
      },
    );
  }

  test(
    "a new Svelte component costs no worker, from its first line to its removal",
    inShareIf(false),
    async (t) => {
      const config = `import svelte from "eslint-plugin-svelte"; export default svelte.configs.recommended;`;
      const project = createProject(
        t,
        { "eslint.config.mjs": config, "src/A.svelte": "" },
        "plugins",
      );
      await project.lint("src/A.svelte");
      const workers = await project.workers();
      for (const saved of [null, "{@html 1}", null]) {
        project.write("src/lib/X.svelte", saved);
        assert.deepEqual(await project.lint("src/lib/X.svelte", "{@html 1}"), [
          "svelte/no-at-html-tags",
        ]);
        assert.deepEqual(await project.lint("src/A.svelte", `<p>${saved?.length}</p>`), []);
      }
      assert.deepEqual(await project.workers(), workers);
    },
  );

  test("each file outside the tsconfig is linted as if it were the only one", async (t) => {
    const names = Array.from({ length: 10 }, (_, index) => `f${index}.ts`);
    const project = createProject(t, {
      "eslint.config.js": typedConfig({ projectService: { allowDefaultProject: ["*.ts"] } }),
      "tsconfig.json": tsconfig(),
      ...Object.fromEntries(names.map((name) => [name, "declare const f: any; f();"])),
    });
    for (const name of names) assert.deepEqual(await project.lint(name), ["ts/no-unsafe-call"]);
  });

  test("without its adapter, a typed worker keeps no unsaved text", inShareIf(false), async (t) => {
    const project = createProject(t, {
      "eslint.config.js": typedConfig({ projectService: true }),
      "tsconfig.json": tsconfig(),
      "src/dep.ts": "export function go() {}",
      "src/use.ts": 'import { go } from "./dep"; go();',
    });
    project.env.KEG_PRIVATE_ADAPTERS = "0";
    await project.lint("src/dep.ts", "export async function go() {}");
    assert.deepEqual(await project.lint("src/use.ts"), []);
  });
});
