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

/** The typed project, with copies of its source until it has about 3,000 files. */
export const bigTyped = {
  ...typed,
  fill(project) {
    typed.fill(project);
    for (let copy = 1; copy < 12; copy++) {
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
