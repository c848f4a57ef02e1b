import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { createProject } from "../support/project";
import { fullTier } from "../support/tiers";
import { tsconfig, typedConfig } from "../support/typed";

const FLOATING = ["ts/no-floating-promises"];
const UNSAFE = ["ts/no-unsafe-call"];
const SYNC = "export function go(): void {}\n";
const ASYNC = "export async function go(): Promise<void> {}\n";
const USE = 'import { go } from "./dep";\ngo();\n';

const modes = { project: { project: "./tsconfig.json" }, projectService: { projectService: true } };

for (const [mode, parserOptions] of Object.entries(modes)) {
  const tier = fullTier({ except: mode === "projectService" });
  const typedProject = (t, files = {}) =>
    createProject(t, {
      "eslint.config.js": typedConfig(parserOptions),
      "tsconfig.json": tsconfig(),
      "src/dep.ts": SYNC,
      "src/use.ts": USE,
      ...files,
    });

  test(`${mode}: changes on disk show in another file's next lint, in the same worker`, async (t) => {
    const project = typedProject(t);
    assert.deepEqual(await project.lint("src/use.ts"), []);
    const workers = await project.workers();
    const step = async (name, change, file, text, expected) => {
      project.write(change);
      assert.deepEqual(await project.lint(file, text), expected, name);
      assert.deepEqual(await project.workers(), workers, name);
    };
    await step("edited", { "src/dep.ts": ASYNC }, "src/use.ts", USE, FLOATING);
    await step("deleted", { "src/dep.ts": null }, "src/use.ts", USE, UNSAFE);
    await step("now a directory", { "src/dep/index.ts": SYNC }, "src/use.ts", USE, []);
    await step("shadowed", { "src/dep.ts": ASYNC }, "src/use.ts", USE, FLOATING);
    await step("itself linted", {}, "src/dep.ts", ASYNC, []);
    await step("edited after its lint", { "src/dep.ts": SYNC }, "src/use.ts", USE, []);
    await step("no global", {}, "src/use.ts", "later();\n", UNSAFE);
    const global = { "src/types/global.d.ts": "declare function later(): Promise<void>;" };
    await step("new global", global, "src/use.ts", "later();\n", FLOATING);
    await step("new file", { "src/new/b.ts": "later();" }, "src/new/b.ts", undefined, FLOATING);
    fs.renameSync(project.path("src/use.ts"), project.path("src/use.tsx"));
    await step("renamed", {}, "src/use.tsx", "later();\n", FLOATING);

    const aliased = 'import { go } from "@/dep";\ngo();\n';
    await step("no alias", {}, "src/use.tsx", aliased, UNSAFE);
    const withAlias = { "tsconfig.json": tsconfig({ paths: { "@/*": ["./src/*"] } }) };
    await step("tsconfig edited", withAlias, "src/use.tsx", aliased, []);
  });

  test(`${mode}: text that was never saved stays out of other files' results`, tier, async (t) => {
    const project = typedProject(t);
    await project.lint("src/dep.ts", ASYNC);
    const workers = await project.workers();
    assert.deepEqual(await project.lint("src/use.ts"), []);
    assert.deepEqual(await project.lint("src/dep.ts", `${ASYNC}go();`), FLOATING);
    assert.deepEqual(await project.lint("src/use.ts", `${USE}\n`), []);

    const unsaved =
      'import { go } from "../../dep";\nexport const later = async () => go();\nlater();\n';
    assert.deepEqual(await project.lint("src/not/there/yet.ts", unsaved), FLOATING);
    const importsIt = 'import { later } from "./not/there/yet";\nlater();\n';
    assert.deepEqual(await project.lint("src/use.ts", importsIt), UNSAFE);
    assert.deepEqual(await project.lint("src/not/there/yet.ts", `${unsaved}\n`), FLOATING);
    project.write("src/not/there/yet.ts", unsaved);
    assert.deepEqual(await project.lint("src/use.ts", importsIt), FLOATING);
    assert.deepEqual(await project.workers(), workers);
  });

  test(`${mode}: a file is in or out of the project as its tsconfig now says`, tier, async (t) => {
    const project = typedProject(t, { "src/dep.ts": ASYNC });
    assert.deepEqual(await project.lint("src/use.ts"), FLOATING);
    project.write("tsconfig.json", { ...tsconfig(), exclude: ["src/use.ts"] });
    assert.match((await project.lint("src/use.ts")).join(), /^Parsing error/);
    project.write("tsconfig.json", tsconfig());
    assert.deepEqual(await project.lint("src/use.ts"), FLOATING);
  });

  test(`${mode}: fixes are made from the buffer's text under CI=true`, tier, async (t) => {
    const rules = { "ts/no-inferrable-types": 2 };
    const project = typedProject(t, {
      "eslint.config.js": typedConfig(parserOptions, rules),
      "src/a.ts": "export const one: number = 1;\n",
    });
    for (const name of ["freshlyTypedName", "another"]) {
      const buffer = `const ${name} = 22;\nexport const one: number = 1;\n`;
      const fixed = await project.fix("src/a.ts", buffer, { env: { CI: "true" } });
      assert.equal(fixed, `const ${name} = 22;\nexport const one = 1;\n`);
    }
  });
}

test("a program that keg cannot update is replaced with its worker", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": typedConfig({}).replace(
      "parserOptions: {",
      'parserOptions: { programs: [require("@typescript-eslint/parser").createProgram("tsconfig.json")],',
    ),
    "tsconfig.json": tsconfig(),
    "src/dep.ts": SYNC,
    "src/use.ts": USE,
  });
  assert.deepEqual(await project.lint("src/use.ts"), []);
  project.write("src/dep.ts", ASYNC);
  assert.deepEqual(await project.lint("src/use.ts"), FLOATING);
});

test("types are fresh under ESLint 8 with typescript-eslint 7 too", fullTier(), async (t) => {
  const eslintrc = {
    parser: "@typescript-eslint/parser",
    parserOptions: { project: "./tsconfig.json" },
    plugins: ["@typescript-eslint"],
    rules: { "@typescript-eslint/no-floating-promises": 2 },
  };
  const files = { ".eslintrc.json": eslintrc, "tsconfig.json": tsconfig() };
  const project = createProject(t, { ...files, "src/dep.ts": SYNC, "src/use.ts": USE }, "eslint8");
  assert.deepEqual(await project.lint("src/use.ts"), []);
  project.write("src/dep.ts", ASYNC);
  assert.deepEqual(await project.lint("src/use.ts"), ["@typescript-eslint/no-floating-promises"]);
});

test("a program that an ES module makes and keeps is fresh too", fullTier(), async (t) => {
  const project = createProject(t, {
    "dep.ts": "export const one = 1;\n",
    "eslint.config.mjs": `import ts from "typescript";
      let program;
      const create = (context) => ({ Program(node) {
        program ??= ts.createProgram([import.meta.dirname + "/dep.ts"], { noLib: true, types: [] });
        context.report({ node, message: program.getSourceFiles()[0].text });
      } });
      export default [{ plugins: { p: { rules: { r: { create } } } }, rules: { "p/r": 2 } }];`,
  });
  assert.match((await project.problems("a.js", "a"))[0].message, /one/);
  project.write("dep.ts", "export const two = 2;\n");
  assert.match((await project.problems("a.js", "a"))[0].message, /two/);
});
