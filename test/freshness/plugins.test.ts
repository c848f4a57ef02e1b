// Real plugins that keep what they read. With its adapter each stays right without a reload.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { createProject, toolchain } from "../support/project";
import { tsconfig, typedConfig } from "../support/typed";
import { fullTier } from "../support/tiers";
import { NOTING_LOADS, followSteps, loadsOf } from "./adapters-support";

const MODULE = 'languageOptions: { parserOptions: { ecmaVersion: 2022, sourceType: "module" } }';
const entry = (rules, settings) =>
  `[{ ${MODULE}, plugins: { p: plugin }, settings: ${settings},
    rules: ${JSON.stringify(Object.fromEntries([rules].flat().map((rule) => [`p/${rule}`, 2])))} }];`;
const withPlugin = (name, rules, settings = "{}") => ({
  "eslint.config.mjs": `${NOTING_LOADS}import plugin from "${name}"; export default ${entry(rules, settings)}`,
});
const UNRESOLVED = ["p/no-unresolved"];
const NAMED = ["p/named"];
const IMPORT_RULES = ["no-unresolved", "named", "no-cycle"];

const IMPORT_STEPS = [
  [{}, UNRESOLVED],
  [{ "src/b.js": "module.exports = {};" }, []],
  [
    { "src/b.js": 'export * from "./c"; export const other = 1;', "src/c/index.js": "export {};" },
    NAMED,
  ],
  [{ "src/c/index.js": "export const b = 1;" }, []],
  [{ "src/c.js": 'import { a } from "./a.js"; export const b = a;' }, ["p/no-cycle"]],
  [{ "src/b.js": null }, UNRESOLVED],
];

const CASES = {
  "import-x": {
    files: withPlugin(
      "eslint-plugin-import-x",
      IMPORT_RULES,
      `{ "import-x/resolver-next": [plugin.createNodeResolver()] }`,
    ),
  },
  "import-x as CommonJS": {
    files: {
      "eslint.config.js": `${NOTING_LOADS}const plugin = require("eslint-plugin-import-x");
        module.exports = ${entry(IMPORT_RULES, "{}")}`,
    },
  },
  "import-x with the TypeScript resolver": {
    files: withPlugin(
      "eslint-plugin-import-x",
      IMPORT_RULES,
      `{ "import-x/resolver-next": [(await import("eslint-import-resolver-typescript")).createTypeScriptImportResolver()] }`,
    ),
  },
  "eslint-plugin-import": { files: withPlugin("eslint-plugin-import", IMPORT_RULES) },
  "eslint-plugin-import with the TypeScript resolver": {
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
  "Next.js's plugin": {
    files: {
      "eslint.config.mjs": `${NOTING_LOADS}import plugin from "@next/eslint-plugin-next";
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
  for (const [name, each] of Object.entries(CASES)) {
    const { text = 'import { b } from "./b.js"; export const a = b;', steps = IMPORT_STEPS } = each;
    for (const hasAdapters of [true, false]) {
      test(
        `${name} is right at once, ${hasAdapters ? "without a reload" : "without adapters"}`,
        fullTier({ except: hasAdapters && /^(import-x|Next.*)$/.test(name) }),
        async (t) => {
          const project = createProject(t, { ...each.files, "src/a.js": text }, "plugins");
          project.env.KEG_PRIVATE_ADAPTERS = hasAdapters ? "1" : "0";
          const loads = await followSteps(project, "src/a.js", steps);
          assert.equal(loads === 1, hasAdapters);
        },
      );
    }
  }

  test("a plugin without an adapter is right at once", (t) => {
    const files = withPlugin("eslint-plugin-n", "no-missing-import");
    return followSteps(createProject(t, files, "plugins"), "a.js", [
      [{ "a.js": 'import "./b.js";' }, ["p/no-missing-import"]],
      [{ "b.js": "" }, []],
    ]);
  });

  for (const [what, version, isAdapted] of [
    ["a major version that it does not know is left to a reload", "99.0.0", false],
    ["any minor version is adapted", "4.99.0", true],
  ]) {
    test(what, fullTier({ except: !isAdapted }), async (t) => {
      const project = createProject(t, withPlugin("eslint-plugin-import-x", "named"), null);
      project.install("plugins", undefined, "..");
      project.install("plugins", ["eslint"]);
      const copy = project.path("node_modules/eslint-plugin-import-x");
      fs.cpSync(toolchain("plugins", "eslint-plugin-import-x"), copy, { recursive: true });
      const manifest = `${copy}/package.json`;
      project.write(manifest, { ...JSON.parse(project.read(manifest)), version });
      const loads = await followSteps(project, "a.js", [
        [{ "a.js": 'import { b } from "./b.js";', "b.js": "export {};" }, NAMED],
        [{ "b.js": "export const b = 1;" }, []],
      ]);
      assert.equal(loads === 1, isAdapted);
    });
  }

  test("a wrapper with a known resolver's name is not taken for it", (t) => {
    const settings = `{ "import-x/resolver-next": [((known, kept) => ({ ...known,
      resolve: (...args) => (kept ??= known.resolve(...args)) }))(plugin.createNodeResolver())] }`;
    const files = withPlugin("eslint-plugin-import-x", "no-unresolved", settings);
    return followSteps(createProject(t, files, "plugins"), "a.js", [
      [{ "a.js": 'import "./b.js";' }, UNRESOLVED],
      [{ "b.js": "" }, []],
    ]);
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

  for (const name of ["eslint-plugin-import", "eslint-plugin-import-x"]) {
    test(
      `${name} sees a cycle before it is saved`,
      fullTier({ except: name.endsWith("x") }),
      async (t) => {
        const files = {
          ...withPlugin(name, "no-cycle"),
          "a.js": "export {};",
          "b.js": 'import { a } from "./a.js";',
        };
        const project = createProject(t, files, "plugins");
        project.env.KEG_AUDIT = "0";
        assert.deepEqual(await project.lint("b.js"), []);
        assert.deepEqual(await project.lint("a.js", 'import { b } from "./b.js";'), ["p/no-cycle"]);
        assert.deepEqual(await project.lint("b.js", `${files["b.js"]}\n`), []);
        assert.equal(loadsOf(project), 1);
      },
    );

    test(`${name} finds an export unused once its last user has gone`, fullTier(), (t) => {
      const config = withPlugin(name, "no-unused-modules")["eslint.config.mjs"].replace(
        /2}/,
        '[2, { unusedExports: true, src: ["src"] }]}',
      );
      const files = { "eslint.config.mjs": config, ".eslintrc.json": {} };
      const user = 'import { b } from "./b.js";';
      return followSteps(createProject(t, files, "plugins"), "src/b.js", [
        [{ "src/a.js": user, "src/b.js": "export const b = 1;" }, []],
        [{ "src/a.js": "export {};" }, ["p/no-unused-modules"]],
        [{ "src/c.js": user }, []],
      ]);
    });
  }

  for (const [config, keepsOnCreation] of [
    ["recommended", true],
    ["recommendedTypeChecked", false],
  ]) {
    test(
      `Vue's ${config} config lives until the config that results changes`,
      fullTier({ except: config === "recommended" }),
      async (t) => {
        const component = (body, lang = ' lang="ts"') =>
          `<script setup${lang}>\n${body}\n</script>\n`;
        const project = createProject(
          t,
          {
            "eslint.config.mjs": `${NOTING_LOADS}import { defineConfigWithVueTs, vueTsConfigs } from "@vue/eslint-config-typescript";
            export default defineConfigWithVueTs(vueTsConfigs.${config});`,
            "tsconfig.json": { ...tsconfig(), include: ["src/**/*.vue"] },
            "src/A.vue": component(""),
          },
          "plugins",
        );
        project.env.KEG_AUDIT = "0";
        // A command loads the config through more of keg's hooks than an editor does.
        if (keepsOnCreation) await project.bin("keg-lint", ["src"]);
        await project.lint("src/A.vue");
        const loads = loadsOf(project);
        project.write({ "src/A.vue": component("void 1;"), "src/.A.vue.swp": "", "src/x.ts": "" });
        assert.deepEqual(await project.lint("src/A.vue"), []);
        assert.equal(loadsOf(project), loads);
        const floating = keepsOnCreation ? [] : ["@typescript-eslint/no-floating-promises"];
        assert.deepEqual(
          await project.lint("src/B.vue", component("Promise.resolve();")),
          floating,
        );
        assert.equal(loadsOf(project) === loads, keepsOnCreation);
        const untyped = component("Promise.resolve();", "");
        await followSteps(project, "src/A.vue", [[{ "src/A.vue": untyped }, ["vue/block-lang"]]]);
      },
    );
  }

  test(
    "a new Svelte component is right, from its first line to its removal",
    fullTier(),
    async (t) => {
      const config = `import svelte from "eslint-plugin-svelte"; export default svelte.configs.recommended;`;
      const project = createProject(
        t,
        { "eslint.config.mjs": config, "src/A.svelte": "" },
        "plugins",
      );
      await project.lint("src/A.svelte");
      for (const saved of [null, "{@html 1}", null]) {
        project.write("src/lib/X.svelte", saved);
        assert.deepEqual(await project.lint("src/lib/X.svelte", "{@html 1}"), [
          "svelte/no-at-html-tags",
        ]);
        assert.deepEqual(await project.lint("src/A.svelte", `<p>${saved?.length}</p>`), []);
      }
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

  test("without its adapter, a typed worker keeps no unsaved text", fullTier(), async (t) => {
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
