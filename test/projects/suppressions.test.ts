import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat } from "../support/project";
import { coldFix } from "../support/reference";
import { fullTier } from "../support/tiers";

const RULES = flat({ "no-var": 2, semi: 2 });
const OLD = "var a = 1;\n";
const counts = (file, rule) => ({ [file]: { [rule]: { count: 1 } } });

for (const tools of ["eslint9", "current"]) {
  test(
    `bulk suppressions are hidden, and a fix leaves them valid (${tools})`,
    fullTier({ except: tools === "current" }),
    async (t) => {
      const project = createProject(t, { "eslint.config.js": RULES, "a.js": OLD }, tools);
      assert.deepEqual(await project.lint("a.js"), ["no-var"]);
      await project.eslint(["--suppress-all", "a.js"]);
      assert.deepEqual(await project.lint("a.js"), []);
      assert.deepEqual(await project.lint("b.js", OLD), ["no-var"]);
      assert.deepEqual(await project.lint("a.js", `${OLD}var b;`), ["no-var", "no-var"]);

      project.write("a.js", await project.fix("a.js", `${OLD}f(a)\n`));
      assert.equal(project.read("a.js"), `${OLD}f(a);\n`);
      assert.equal((await project.eslint(["a.js"])).code, 0);
    },
  );
}

for (const tools of ["eslint9", "current"]) {
  test(
    `a save fixes what the command would where a count is off, and leaves none unused (${tools})`,
    fullTier({ except: tools === "current" }),
    async (t) => {
      // The `var` that is declared twice cannot be fixed.
      const files = { "fewer.js": "var a = 1\n", "left.js": "var a, a;\nvar b = 1\n" };
      const project = createProject(
        t,
        {
          ...files,
          "eslint.config.js": RULES,
          "more.js": "var a = 1;\nvar b = 2\n",
          "eslint-suppressions.json": {
            ...counts("more.js", "no-var"),
            ...counts("left.js", "no-var"),
            "fewer.js": { "no-var": { count: 2 } },
          },
        },
        tools,
      );
      const flags = ["--pass-on-unpruned-suppressions"];
      for (const file of Object.keys(files)) {
        assert.equal(await project.fix(file), await coldFix(project, file, { flags }), file);
      }
      assert.equal(await project.fix("more.js"), "var a = 1;\nvar b = 2;\n");
      assert.equal(
        await project.fix("more.js", undefined, { options: { eslintFlags: flags[0] } }),
        await coldFix(project, "more.js", { flags }),
      );
    },
  );
}

test("Prettier is held back where it would remove a suppressed problem", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": RULES,
    ".prettierrc": "{}",
    "eslint-suppressions.json": counts("a.js", "semi"),
  });
  const { result } = await project.request({ command: "fix", file: "a.js", text: "f()\n" });
  assert.equal(result.text, "f()\n");
  assert.match(result.notes.join(), /suppressions of semi/);
  assert.equal(await project.fix("a.js", "f( 1 );\n"), "f(1);\n");
});

test("suppressions count from whichever directory a monorepo runs ESLint in", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": RULES,
    "own/eslint.config.js": RULES,
    "own/a.js": OLD,
    "own/.git": "gitdir: ../.git/modules/own\n",
    "shared/a.js": OLD,
  });
  await project.eslint(["--suppress-all", "own/a.js"]);
  await project.eslint(["--suppress-all", "a.js"], { cwd: "shared" });
  for (const file of ["own/a.js", "shared/a.js"]) {
    assert.deepEqual(await project.lint(file), [], file);
    assert.equal(await project.fix(file), OLD, file);
  }
});

test("--suppressions-location is followed, and a broken file is named", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": RULES,
    "ci/old.json": counts("a.js", "no-var"),
  });
  const more = { options: { eslintFlags: "--suppressions-location=ci/old.json" } };
  assert.deepEqual(await project.lint("a.js", OLD, more), []);
  project.write("ci/old.json", "<<<<<<< HEAD");
  await assert.rejects(project.lint("a.js", OLD, more), /Cannot read ci\/old\.json/);
});
