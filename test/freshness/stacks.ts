// Projects for the property test. Each has `files`, with the contents that each can have (the first
// to begin with, and `null` for none), and the `linted` files whose answers are compared.
import { flat } from "../support/project";
import { tsconfig, typedConfig } from "../support/typed";

const rule = (message) => `module.exports = {
  create: (c) => ({ Program: (node) => c.report({ node, message: ${message} }) }) };`;
const declaring = (name) => [
  `export function ${name}(): void {}`,
  `export async function ${name}() {}`,
];
const aliasing = (target, strict = true) => tsconfig({ strict, paths: { "@lib": [target] } });

const localConfig = (more) => `const fs = require("fs");
const optional = (name) => { try { return require(name); } catch { return {}; } };
const rules = { local: require("./rule"), workspace: require("@me/rule"), installed: require("rule") };
module.exports = [
  { plugins: { x: { rules } }, rules: { "x/local": 2, "x/workspace": 2, "x/installed": 1 } },
  { rules: JSON.parse(fs.readFileSync(__dirname + "/rules.json", "utf8")) },
  { rules: optional("./optional") },
  ${more}
];`;

const setup = {
  tools: "current",
  linted: ["src/a.js"],
  formats: true,
  files: {
    "src/a.js": [
      "var a = 'b'\nif(a){f( a )}\n",
      'let a = "b";\r\nif(a){\r\nf(a)}',
      "\uFEFFvar c\n",
    ],
    "eslint.config.js": [localConfig(""), localConfig('{ rules: { "no-undef": 2 } }')],
    "rules.json": [{ semi: 2, "no-var": 2 }, { semi: 1, "no-var": 2 }, { quotes: 2 }],
    "optional.js": [null, "exports.curly = [2, 'multi']", "exports['eol-last'] = [2, 'never']"],
    "rule.js": [rule('"one"'), rule('require("fs").readFileSync(__dirname + "/word", "utf8")')],
    word: ["two", "six"],
    "packages/a/index.js": [rule('"a1"'), rule('"a2"')],
    "packages/b/index.js": [rule('"b1"'), rule('"b2"')],
    "node_modules/rule/index.js": [rule('"as installed"'), rule('"as patched"')],
    "src/eslint.config.js": [null, flat({ "no-unused-vars": 2, semi: [2, "never"] }), null],
    "eslint-suppressions.json": [null, { "src/a.js": { "x/local": { count: 1 } } }],
    ".prettierrc": ["{}", "semi: false", "singleQuote: true"],
    "src/prettier.config.mjs": [null, 'export { default } from "./style.mjs"'],
    "src/style.mjs": ["export default { tabWidth: 3 }", "export default { tabWidth: 5 }"],
    ".editorconfig": [null, "[*]\nindent_style = tab", "[*.js]\nend_of_line = crlf"],
    ".prettierignore": [null, "a.js", "b.js"],
  },
  changes: {
    relink: (project, turn) =>
      project.link("node_modules/@me/rule", `../../packages/${"ab"[turn % 2]}`),
  },
};

const TYPED_RULES = Object.fromEntries(
  ["no-floating-promises", "no-unsafe-call", "no-unnecessary-type-assertion"].map((name) => [
    `ts/${name}`,
    2,
  ]),
);
const CALLS = `import { go } from "./dep";
import { aliased } from "@lib";
import { installed } from "types";
declare const maybe: string | undefined;
go(); aliased(); installed(); later(); maybe!.length;
`;

const typed = (parserOptions) => ({
  tools: "current",
  linted: ["src/use.ts"],
  files: {
    "eslint.config.js": [typedConfig(parserOptions, TYPED_RULES)],
    "src/use.ts": [CALLS],
    "src/dep.ts": [...declaring("go"), null],
    "src/dep/index.ts": [null, 'export { aliased as go } from "../../lib/two"'],
    "src/deep/globals.d.ts": [null, "declare function later(): Promise<void>", ""],
    "lib/one.ts": declaring("aliased"),
    "lib/two.ts": declaring("aliased").reverse(),
    "base.json": [aliasing("./lib/one.ts"), aliasing("./lib/two.ts", false)],
    "tsconfig.json": [
      { extends: "./base.json" },
      { extends: "./base.json", exclude: ["src/deep"] },
    ],
    "node_modules/types/index.d.ts": ["void", "Promise<void>"].map(
      (type) => `export function installed(): ${type}`,
    ),
  },
  unsaved: {
    "src/dep.ts": "export const go = 1;",
    "src/new/b.ts": "declare function later(): void;",
  },
});

/** Two modules that can gain and lose exports, each other, and a cycle. */
const modules = (end, suffix) => ({
  [`src/a.${end}`]: [
    `import { one } from "./b${suffix}";\nimport { two } from "./lib/c${suffix}";\nexport const a = [one, two];\n`,
    `import { two } from "./b${suffix}";\nimport "./d${suffix}";\nexport const a = two;\n`,
  ],
  [`src/b.${end}`]: [
    "export const one = 1;",
    `export * from "./lib/c${suffix}";`,
    `import { a } from "./a${suffix}";\nexport const one = a;`,
    null,
  ],
  [`src/lib/c.${end}`]: ["export const two = 2;", "export const one = 1;", null],
  [`src/d.${end}`]: [null, `import "./a${suffix}";`],
});
const importRules = (prefix) =>
  JSON.stringify(
    Object.fromEntries(
      ["no-unresolved", "named", "no-cycle"].map((name) => [`${prefix}/${name}`, 2]),
    ),
  );
const MODULE = 'languageOptions: { parserOptions: { ecmaVersion: 2022, sourceType: "module" } }';

const plugins = (config, files, more = {}) => ({
  tools: "plugins",
  linted: Object.keys(files).slice(0, 2),
  files: { ...files, "eslint.config.mjs": [config] },
  ...more,
});

const importX = plugins(
  `import ts from "typescript-eslint";
  import { importX } from "eslint-plugin-import-x";
  import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
  export default [{
    files: ["**/*.ts"],
    languageOptions: { parser: ts.parser, parserOptions: { projectService: true } },
    plugins: { x: importX, ts: ts.plugin },
    settings: { "import-x/resolver-next": [createTypeScriptImportResolver()], "import-x/extensions": [".ts"] },
    rules: { ...${importRules("x")}, "ts/no-unsafe-assignment": 2 },
  }];`,
  {
    ...modules("ts", ""),
    "src/d.ts": [null, 'import "@lib";'],
    "tsconfig.json": [tsconfig(), aliasing("./src/a.ts")],
  },
  { unsaved: { "src/b.ts": 'import "./a"; export const two = 2;', "src/d.ts": "" } },
);

const importPlugin = plugins(
  `import plugin from "eslint-plugin-import";
  export default [{ ${MODULE}, plugins: { import: plugin }, rules: ${importRules("import")} }];`,
  modules("js", ""),
  { unsaved: { "src/b.js": 'import "./a"; export const two = 2;', "src/d.js": "" } },
);

const n = plugins(
  `import n from "eslint-plugin-n";
  export default [{ ${MODULE}, plugins: { n },
    rules: { "n/no-missing-import": 2, "n/no-unpublished-import": 2, "n/file-extension-in-import": 2 } }];`,
  { ...modules("js", ".js"), ".npmignore": [null, "lib"] },
);

const components = (end, component) => ({
  [`src/A.${end}`]: [component(true), component(false)],
  [`src/B.${end}`]: [null, component(true), component(false)],
  "src/dep.ts": [...declaring("go"), null],
  "tsconfig.json": [{ ...tsconfig(), include: ["src/**/*", `src/**/*.${end}`] }],
});
const script = (isTyped) =>
  `<script${isTyped ? ' lang="ts"' : ""}>\nimport { go } from "./dep";\ngo();\n</script>\n`;

const vue = plugins(
  `import { defineConfigWithVueTs, vueTsConfigs } from "@vue/eslint-config-typescript";
  export default defineConfigWithVueTs(vueTsConfigs.recommendedTypeChecked);`,
  components("vue", script),
  { unsaved: { "src/New.vue": script(true) } },
);

const svelte = plugins(
  `import svelte from "eslint-plugin-svelte";
  import ts from "typescript-eslint";
  export default [...svelte.configs.recommended, {
    files: ["**/*.svelte"],
    languageOptions: { parserOptions: { projectService: true, extraFileExtensions: [".svelte"], parser: ts.parser } },
    plugins: { ts: ts.plugin },
    rules: ${JSON.stringify(TYPED_RULES)},
  }];`,
  components("svelte", (isFirst) => `${script(true)}${isFirst ? "" : "{@html go}"}`),
  { unsaved: { "src/New.svelte": script(true) } },
);

/** Ways to read, each of a path that no other rule here looks at. */
const READS = {
  "read.ts": "fs.readFileSync(path, 'utf8')",
  "opened.js": "fs.readFileSync(fs.openSync(path), 'utf8')",
  "probed.vue": "fs.existsSync(path)",
  "measured.tsx": "fs.statSync(path).size",
  "listed/file.js": "fs.readdirSync(path + '/..')",
  "deep/er/file.js": "fs.readdirSync(path + '/../..', { recursive: true })",
  "required.json": "require(path)",
};

/** Rules that nobody has heard of, each of which keeps what it read. TypeScript reads these too. */
const keeping = {
  tools: "current",
  linted: ["src/use.ts"],
  files: {
    "eslint.config.js": [
      `${typedConfig({ projectService: true })}
      const fs = require("fs");
      const keep = (name, read, kept) => ({ create: (context) => ({ Program(node) {
        try { kept ??= String(read(require("path").resolve("src", name))); } catch { kept = "none"; }
        context.report({ node, message: name + ": " + kept });
      } }) });
      const rules = { ${Object.entries(READS).map(([name, read], n) => `r${n}: keep("${name}", (path) => ${read.replace(/path \+ '([^']*)'/, "require('path').join(path, '$1')")})`)} };
      module.exports.push({ files: ["**/*.ts"], plugins: { my: { rules } },
        rules: Object.fromEntries(Object.keys(rules).map((name) => ["my/" + name, 2])) });`,
    ],
    "tsconfig.json": [tsconfig({ allowJs: true })],
    "src/use.ts": ["export {};"],
    ...Object.fromEntries(Object.keys(READS).map((name) => [`src/${name}`, ["1", null, "22"]])),
    "src/read.ts": ["1", "22", null],
    "src/measured.tsx": ["1", "22", null],
  },
  unsaved: { "src/read.ts": "333" },
};

export const STACKS = {
  "a setup of many parts": setup,
  "typescript-eslint with project": typed({ project: "./tsconfig.json" }),
  "typescript-eslint with projectService": typed({ projectService: true }),
  "typescript-eslint, import-x and its TypeScript resolver": importX,
  "eslint-plugin-import": importPlugin,
  "eslint-plugin-n": n,
  Vue: vue,
  Svelte: svelte,
  "rules that keep what they read": keeping,
};
