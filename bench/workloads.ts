// Real code from npm packages, as projects.
import fs from "node:fs";
import { join } from "node:path";
import { Project } from "../test/support/project";

export const PACKAGES = join(__dirname, "tools/node_modules");

const PLAIN_CONFIG = `const js = require("@eslint/js");
const globals = require("globals");
module.exports = [
  js.configs.recommended,
  { languageOptions: { sourceType: "commonjs", globals: globals.node } },
];
`;

const TYPED_CONFIG = `const js = require("@eslint/js");
const ts = require("typescript-eslint");
module.exports = [
  js.configs.recommended,
  ...ts.configs.recommendedTypeChecked,
  { languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: __dirname } } },
];
`;

const COPIES = 18;

const TSCONFIG = {
  compilerOptions: { strict: true, target: "es2022", module: "preserve", types: [] },
  include: ["src"],
};

export const plain = {
  name: "plain",
  file: "lib/router/route.js",
  fill(project) {
    fs.cpSync(join(PACKAGES, "express/lib"), project.path("lib"), { recursive: true });
    project.write("eslint.config.js", PLAIN_CONFIG);
  },
};

export const typed = {
  name: "typed",
  file: "src/internal/Observable.ts",
  fill(project) {
    const filter = (path) => !path.endsWith(".json");
    fs.cpSync(join(PACKAGES, "rxjs/src"), project.path("src"), { recursive: true, filter });
    project.write({ "eslint.config.js": TYPED_CONFIG, "tsconfig.json": TSCONFIG });
  },
};

const HEAVY_CONFIG = `import js from "@eslint/js";
import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
import { importX } from "eslint-plugin-import-x";
import unicorn from "eslint-plugin-unicorn";
import ts from "typescript-eslint";
export default [
  js.configs.recommended,
  ...ts.configs.recommendedTypeChecked,
  ...ts.configs.stylisticTypeChecked,
  importX.flatConfigs.recommended,
  importX.flatConfigs.typescript,
  unicorn.configs.recommended,
  {
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    settings: { "import-x/resolver-next": [createTypeScriptImportResolver()] },
    rules: { "import-x/no-cycle": "error" },
  },
];
`;

export const heavy = {
  name: "heavy",
  file: "src/queryObserver.ts",
  fill(project) {
    fs.cpSync(join(PACKAGES, "@tanstack/query-core/src"), project.path("src"), { recursive: true });
    project.write({
      "eslint.config.mjs": HEAVY_CONFIG,
      "tsconfig.json": TSCONFIG,
      ".prettierrc": { semi: false, singleQuote: true },
    });
  },
};

const LOCAL_PLUGIN = `const fs = require("node:fs");
let source;
const create = (context) => ({
  Program(node) {
    source ??= fs.readFileSync(__dirname + "/../src/utils.ts", "utf8");
    if (!source.includes("export")) context.report({ node, message: "utils.ts exports nothing." });
  },
});
module.exports = { rules: { "reads-source": { create } } };
`;

/** The heavy project, with a local plugin that reads `source` and keeps it. */
export const withLocalPlugin = (manifest) => ({
  ...heavy,
  source: "src/utils.ts",
  fill(project) {
    heavy.fill(project);
    const entry = '{ plugins: { local }, rules: { "local/reads-source": "error" } }';
    project.write({
      "package.json": manifest,
      "eslint-rules/index.js": LOCAL_PLUGIN,
      "eslint.config.mjs": `import local from "./eslint-rules/index.js";
${HEAVY_CONFIG.replace(/];\n$/, `  ${entry},\n];\n`)}`,
    });
  },
});

/** The typed project, with import-x, its TypeScript resolver and eslint-plugin-n. */
export const plugins = {
  ...typed,
  name: "with import-x and n",
  fill(project) {
    typed.fill(project);
    project.write(
      "eslint.config.js",
      `${TYPED_CONFIG}
const { importX } = require("eslint-plugin-import-x");
const { createTypeScriptImportResolver } = require("eslint-import-resolver-typescript");
module.exports.push(importX.flatConfigs.recommended, {
  plugins: { n: require("eslint-plugin-n") },
  settings: {
    "import-x/resolver-next": [createTypeScriptImportResolver()],
    "import-x/extensions": [".ts"],
  },
  rules: { "import-x/no-cycle": "error", "n/no-missing-import": "error" },
});
`,
    );
  },
};

/** The typed project, with copies of its source until its worker has about 10,000 inputs. */
export const bigTyped = {
  ...typed,
  fill(project) {
    typed.fill(project);
    for (let copy = 1; copy < COPIES; copy++) {
      fs.cpSync(project.path("src/internal"), project.path(`src/copy${copy}`), { recursive: true });
    }
  },
};

/** `text`, if given, takes the place of the workload's file. */
export function createWorkspace(workload, text = undefined) {
  const project = new Project();
  project.write({ "package.json": "{}", ".prettierrc": "{}", ".git/HEAD": "" });
  project.link("node_modules", PACKAGES);
  workload.fill(project);
  if (text !== undefined) project.write(workload.file, text);
  return project;
}

let lastEdit = 0;

/** A line that no tool has seen yet. It needs a fix from ESLint, and then Prettier. */
export function newLine() {
  lastEdit++;
  return `if (!!Math.random())   { Math.abs( ${lastEdit} ) }`;
}
