// What runs together: a toolchain, its plugins with all their rules, and the files to try them on.
import * as samples from "./samples";

const { scripts, imports, typed, tests, components, vue, svelte, angular, callbacks } = samples;
const { css, json, yaml, toml, html, markdown, manifest, tsconfig } = samples;

const on = (...extensions) => ({ files: extensions.map((extension) => `**/*.${extension}`) });
const each = (names, choice) => Object.fromEntries(names.map((name) => [name, choice]));
const plugins = (names, choice) =>
  each(
    names.split(" ").map((name) => `eslint-plugin-${name}`),
    choice,
  );

const withTypes = { ...on("ts"), name: "@typescript-eslint/parser", options: { project: true } };
const scriptsWithTypes = { ...withTypes, ...on("js") };
const vueParser = { ...on("vue"), name: "vue-eslint-parser" };
const vuePlugin = { ...on("vue"), processor: { ...on("vue"), name: "vue" } };

const react = (name, version, files) => ({
  name,
  toolchain: "stateless/toolchains/eslint9",
  plugins: { "eslint-plugin-react": on("jsx") },
  settings: { react: { version } },
  files,
});
const twoReacts = {
  ...samples.reactInstall("a", "17.0.2"),
  ...samples.reactInstall("b", "18.3.1"),
};

const printer = (name, files, more = {}) => ({
  name,
  toolchain: "stateless/toolchains/eslint10",
  printer: name,
  files,
  ...more,
});
const languages = { ...scripts, ...typed, ...vue, ...css, ...json, ...yaml, ...html, ...markdown };
const unendedIgnore = { ...svelte, ...samples.unendedIgnore };

export const SETUPS = [
  {
    name: "the plugins that read other files",
    toolchain: "toolchains/plugins",
    isInFirstTier: true,
    plugins: {
      ...plugins("import import-x n unicorn", on("js")),
      "@next/eslint-plugin-next": on("jsx"),
      "eslint-plugin-vue": vuePlugin,
      "eslint-plugin-svelte": { ...on("svelte"), processor: { ...on("svelte"), name: "svelte" } },
    },
    parsers: [vueParser, { ...on("svelte"), name: "svelte-eslint-parser" }],
    settings: each(["import/resolver", "import-x/resolver"], { typescript: {}, node: {} }),
    files: { ...scripts, ...imports, ...components, ...vue, ...svelte },
  },
  {
    name: "ESLint 10, its languages and typescript-eslint",
    toolchain: "toolchains/current",
    hasCoreRules: true,
    plugins: {
      "@typescript-eslint/eslint-plugin": on("ts"),
      "@eslint/css": { ...on("css"), language: "css/css" },
      "@eslint/json": { ...on("json"), language: "json/json" },
      "@eslint/markdown": { ...on("md"), language: "markdown/gfm" },
      "eslint-plugin-prettier": on("js"),
    },
    parsers: [withTypes],
    files: { ...scripts, ...typed, ...css, ...json, ...markdown },
  },
  printer("prettier", languages, { toolchain: "toolchains/current" }),
  printer("prettier-plugin-svelte", unendedIgnore, {
    toolchain: "toolchains/current",
    isInFirstTier: true,
  }),
  printer("prettier-plugin-svelte", unendedIgnore, {
    name: "prettier-plugin-svelte, with the parts unsorted",
    toolchain: "toolchains/current",
    options: { svelteSortOrder: "none" },
  }),
  ...["eslint4", "eslint5", "eslint6", "eslint7"].map((alias) => ({
    name: alias,
    toolchain: "toolchains/old",
    alias,
    files: scripts,
  })),
  ...["prettier1", "prettier2"].map((alias) =>
    printer("prettier", languages, { name: alias, toolchain: "toolchains/old", alias }),
  ),

  react("React's plugin, with a given version", "18.3.1", twoReacts),
  react("React's plugin, detecting one version", "detect", samples.reactInstall("a", "17.0.2")),
  react("React's plugin, detecting two versions", "detect", twoReacts),
  {
    name: "ESLint 9, and the plugins that need it",
    toolchain: "stateless/toolchains/eslint9",
    hasCoreRules: true,
    plugins: { "eslint-plugin-jsx-a11y": on("jsx"), "eslint-plugin-jest-dom": on("test.js") },
    parsers: [{ ...on("js"), name: "@babel/eslint-parser", options: { requireConfigFile: false } }],
    files: { ...scripts, ...components, ...tests },
  },
  {
    name: "ESLint 8, and older majors of plugins",
    toolchain: "stateless/toolchains/eslint8",
    hasCoreRules: true,
    plugins: {
      ...plugins("unicorn jsdoc n prettier perfectionist simple-import-sort", on("js")),
      ...plugins("unused-imports promise regexp eslint-comments no-use-extend-native", on("js")),
      ...plugins("jest testing-library", on("test.ts")),
      ...plugins("react-hooks tailwindcss", on("jsx")),
      "@stylistic/eslint-plugin": on("js", "jsx"),
      "@next/eslint-plugin-next": on("jsx"),
      "@typescript-eslint/eslint-plugin": on("ts"),
      "eslint-plugin-vue": vuePlugin,
    },
    parsers: [withTypes, vueParser],
    settings: { jest: { version: 27 } },
    files: {
      ...scripts,
      ...callbacks,
      ...typed,
      ...components,
      ...vue,
      ...samples.tailwindProject,
      "src/a.test.ts": tests["src/a.test.js"],
    },
  },
  {
    name: "plugins for any script",
    toolchain: "stateless/toolchains/eslint10",
    plugins: {
      ...plugins("antfu command import-lite jsdoc perfectionist promise regexp", on("js")),
      ...plugins("security simple-import-sort sonarjs unicorn unused-imports es-x", on("js")),
      "@e18e/eslint-plugin": on("js"),
      "@eslint-community/eslint-plugin-eslint-comments": on("js"),
      "@stylistic/eslint-plugin": on("js"),
    },
    parsers: [scriptsWithTypes],
    files: { ...scripts, ...callbacks, ...tsconfig },
  },
  {
    name: "plugins for tests and libraries",
    toolchain: "stateless/toolchains/eslint10",
    plugins: {
      ...plugins("ava cypress jest mocha no-only-tests playwright testing-library", on("test.js")),
      "eslint-node-test": on("test.js"),
      "@vitest/eslint-plugin": on("test.js"),
      "eslint-plugin-storybook": on("stories.js"),
      "@nuxt/eslint-plugin": on("js"),
      "@tanstack/eslint-plugin-query": on("js"),
    },
    settings: { jest: { version: 30 } },
    parsers: [scriptsWithTypes],
    files: { ...tests, ...tsconfig },
  },
  {
    name: "plugins for frameworks",
    toolchain: "stateless/toolchains/eslint10",
    plugins: {
      ...plugins("react-hooks react-refresh", on("jsx")),
      "eslint-plugin-vue": vuePlugin,
      "eslint-plugin-vuejs-accessibility": on("vue"),
      "eslint-plugin-astro": { ...on("astro"), processor: { ...on("astro"), name: "astro" } },
      "@angular-eslint/eslint-plugin": on("ts"),
      "@angular-eslint/eslint-plugin-template": {
        ...on("html"),
        processor: { ...on("ts"), name: "extract-inline-html" },
      },
    },
    parsers: [
      withTypes,
      vueParser,
      { ...on("astro"), name: "astro-eslint-parser" },
      { ...on("html"), name: "@angular-eslint/template-parser" },
    ],
    files: { ...components, ...vue, ...samples.astro, ...angular, ...tsconfig },
  },
  {
    name: "plugins for other languages",
    toolchain: "stateless/toolchains/eslint10",
    plugins: {
      "eslint-plugin-jsonc": { files: ["**/a.json"] },
      "eslint-plugin-yml": on("yaml"),
      "eslint-plugin-toml": on("toml"),
      "@html-eslint/eslint-plugin": on("html"),
      "@eslint/json": { files: ["**/package.json"], language: "json/json" },
      "eslint-package-json": { files: ["**/package.json"], language: "json/json" },
    },
    parsers: [
      { files: ["**/a.json"], name: "jsonc-eslint-parser" },
      { ...on("yaml"), name: "yaml-eslint-parser" },
      { ...on("toml"), name: "toml-eslint-parser" },
      { ...on("html"), name: "@html-eslint/parser" },
    ],
    files: {
      ...json,
      ...yaml,
      ...toml,
      ...html,
      ...manifest,
      // jsonc/auto looks for it.
      "eslint.config.js": 'export default [{ files: ["**/*.json"], rules: {} }];',
    },
  },

  printer("prettier-plugin-astro", samples.astro),
  printer("prettier-plugin-tailwindcss", samples.unsortedClasses),
  printer("prettier-plugin-organize-imports", samples.unsortedImports),
  printer("@ianvs/prettier-plugin-sort-imports", samples.unsortedImports),
  printer("@trivago/prettier-plugin-sort-imports", samples.unsortedImports),
  printer("prettier-plugin-packagejson", manifest),
  printer("prettier-plugin-sort-json", samples.unsortedJson),
  printer("@prettier/plugin-xml", samples.xml),
];
