// Which ESLint, config and working directory a file gets.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat } from "../support/project";
import { coldResult, places } from "../support/reference";
import { tsconfig } from "../support/typed";
import { fullTier } from "../support/tiers";

const RC = { root: true, rules: { semi: 2 } };
const skipped = async (project, file) =>
  (await project.request({ command: "lint", file, text: "f()" })).result.skipped;

test("ESLint 7 to 10 choose between flat and eslintrc as their commands do", async (t) => {
  const project = createProject(t, {}, null);
  const installs = { 7: ["old", "eslint7"], 8: ["eslint8"], 9: ["eslint9"], 10: ["current"] };
  for (const [version, [tools, name = "eslint"]] of Object.entries(installs)) {
    project.install(tools, [name], version);
    project.write({
      [`${version}/package.json`]: {},
      [`${version}/.eslintrc.json`]: RC,
      [`${version}/eslint.config.js`]: flat({ "no-undef": 2 }),
      [`${version}/a.js`]: "f()\n",
    });
  }
  for (const [version, useFlat, rule] of [
    ["7", undefined, "semi"],
    ["8", undefined, "no-undef"],
    ["9", undefined, "no-undef"],
    ["8", "false", "semi"],
    ["9", "false", "semi"],
    ["10", "false", "no-undef"],
  ]) {
    const [file, env] = [`${version}/a.js`, { ESLINT_USE_FLAT_CONFIG: useFlat }];
    const [problems, cold] = await Promise.all([
      project.problems(file, undefined, { env }),
      coldResult(project, file, { from: version, cwd: version, env }),
    ]);
    assert.deepEqual(places(problems), places(cold.messages), `${version} ${useFlat}`);
    assert.equal(problems[0].ruleId, rule);
  }
  assert.equal(await project.fix("7/a.js"), "f();\n");
  project.write({ "8/eslint.config.js": null, "9/eslint.config.js": null });
  assert.deepEqual(await project.lint("8/a.js"), ["semi"]);
  assert.match(await skipped(project, "9/a.js"), /ESLint 9\.\S+ does not read .*\.eslintrc\.json/);
});

test("a hoisted ESLint 9 runs from each package's config, TypeScript ones too", async (t) => {
  const project = createProject(
    t,
    {
      "pkgs/a/eslint.config.ts": 'export default [{ files: ["src/*"], rules: { semi: 2 as 2 } }]',
      "pkgs/b/eslint.config.js": flat({ "no-undef": 2 }),
    },
    "eslint9",
  );
  assert.deepEqual(await project.lint("pkgs/a/src/x.js", "f()"), ["semi"]);
  assert.deepEqual(await project.lint("pkgs/b/x.js", "f()"), ["no-undef"]);
});

test(
  "a root eslintrc with a relative tsconfig works in a package, from anywhere",
  fullTier(),
  async (t) => {
    const eslintConfig = {
      root: true,
      parser: "@typescript-eslint/parser",
      parserOptions: { project: "./tsconfig.json" },
      plugins: ["@typescript-eslint"],
      rules: { "@typescript-eslint/no-unnecessary-type-assertion": 2 },
    };
    const input = "const n = 1;\nexport const m = n!;\n";
    const project = createProject(
      t,
      {
        "package.json": { eslintConfig },
        "tsconfig.json": { ...tsconfig(), include: ["pkgs"] },
        "pkgs/a/package.json": {},
        "pkgs/a/node_modules/.keep": "",
        "pkgs/a/x.ts": input,
      },
      "eslint8",
    );
    for (const [cwd, file] of [
      [".", "pkgs/a/x.ts"],
      ["pkgs/a", "x.ts"],
      ["..", "project/pkgs/a/x.ts"],
    ]) {
      const expected = { code: 0, stdout: input.replace("!", ""), stderr: "" };
      assert.deepEqual(await project.bin("keg-fix", [file], { cwd, input }), expected, cwd);
    }
  },
);

test("an ESLint that is linked from a store runs in the app, by its .eslintignore", async (t) => {
  const files = { "app/.eslintrc.json": RC, "app/.eslintignore": "gen.js" };
  const project = createProject(t, files, null);
  project.install("eslint8", ["eslint"], "app");
  assert.match(await skipped(project, "app/gen.js"), /ignored/);
  assert.deepEqual(await project.lint("app/a.js", "f()"), ["semi"]);
});

test("two packages' typescript-eslint configs do not disturb each other", async (t) => {
  const config = 'import ts from "typescript-eslint"; export default ts.configs.recommended;';
  const project = createProject(t, {
    "a/eslint.config.mjs": config,
    "b/eslint.config.mjs": config,
  });
  for (const name of ["a", "b", "a"]) {
    assert.deepEqual(await project.lint(`${name}/x.ts`, "export const x: any = 1;"), [
      "@typescript-eslint/no-explicit-any",
    ]);
  }
});

test("ignored files are quiet, and a link to the project changes nothing", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": `module.exports = [{ ignores: ["gen/"] }, { rules: { semi: 2 } }]`,
    "src/a.js": "f()",
  });
  project.link("../link", "project");
  project.link("../loose.js", "project/src/a.js");
  for (const root of [".", "../link"]) {
    assert.deepEqual(await project.lint(`${root}/gen/a.js`, "f()"), []);
    assert.equal(await project.fix(`${root}/gen/a.js`, "f()"), "f()");
    assert.deepEqual(await project.lint(`${root}/src/a.js`), ["semi"]);
    assert.deepEqual(await project.lint(`${root}/node_modules/x/a.js`, "f()"), []);
  }
  assert.deepEqual(await project.lint("../loose.js"), ["semi"]);
  assert.equal((await project.workers()).length, 1);
});

test("a package opened through a link still belongs to its monorepo", async (t) => {
  const project = createProject(
    t,
    {
      ".prettierignore": "pkg/gen.js",
      "pkg/.prettierrc": "{}",
      // The ESLint that keg brings along has no such rule.
      "pkg/eslint.config.js": flat({ "require-jsdoc": 2 }),
    },
    "eslint8",
  );
  project.link("../link", "project/pkg");
  assert.deepEqual(await project.lint("../link/a.js", "function f() {}"), ["require-jsdoc"]);
  assert.equal(await project.format("../link/gen.js", "f( 1 )"), "f( 1 )");
});

test("without a config ESLint is quiet, and without an install keg's own serves", async (t) => {
  const project = createProject(t, {}, null);
  project.install("current", ["eslint"], "installed");
  for (const file of ["a.js", "installed/a.js"]) {
    assert.match(await skipped(project, file), /No ESLint config/);
    assert.equal(await project.fix(file, "f( 1 )"), "f( 1 )");
  }
  assert.deepEqual(await project.workers(), []);
  project.write({ "eslint.config.js": flat({ semi: 2 }), ".prettierrc": "{}" });
  assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
  assert.equal(await project.fix("a.js", "f( 1 )"), "f(1);\n");
  project.write("eslint.config.js", 'throw new Error("not today")');
  await assert.rejects(project.lint("a.js", ""), {
    message: "ESLint failed with eslint.config.js: not today",
  });
});

test("a project in a directory named like an archive is fresh", async (t) => {
  const project = createProject(t, { "a.zip/eslint.config.js": flat({ semi: 2 }) });
  assert.deepEqual(await project.lint("a.zip/a.js", "f()"), ["semi"]);
  project.write("a.zip/eslint.config.js", flat({ semi: 0 }));
  assert.deepEqual(await project.lint("a.zip/a.js", "f()"), []);
});
