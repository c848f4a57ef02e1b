// Whose code runs when a file is opened.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { createProject, flat } from "../support/project";

const STRANGER = 1234;
const MARK = 'process.getBuiltinModule("fs").writeFileSync(process.env.HOME + "/ran", "");';
const loading = (code) => `try { ${code} } catch {}; ${flat({ semi: 2 })}`;

/** The first file of each is the stranger's. */
const TRAPS = {
  "an ESLint config": { "eslint.config.cjs": `${MARK} module.exports = [{}];` },
  "a Prettier config": { ".prettierrc.cjs": `${MARK} module.exports = {};` },
  "an install": {
    "node_modules/prettier/package.json": { version: "3.0.0" },
    "node_modules/prettier/index.js": MARK,
    "mine/.prettierrc": "{}",
  },
  "a plugin": {
    "node_modules/plugin/index.js": MARK,
    "mine/eslint.config.js": loading('require("plugin")'),
  },
  "a script by another name": {
    "node_modules/plugin/main.css": MARK,
    "node_modules/plugin/package.json": { main: "main.css" },
    "mine/eslint.config.js": loading('require("plugin")'),
  },
  "an ES module": {
    "plugin.mjs": `${MARK} export default {};`,
    "mine/.prettierrc": { plugins: ["../plugin.mjs"] },
  },
  "a module that a rule loads": {
    "late.js": MARK,
    "mine/eslint.config.js": `module.exports = [{ rules: { "x/r": 2 },
      plugins: { x: { rules: { r: { create: () => (require("../late.js"), {}) } } } } }];`,
  },
  "a config that a rule compiles": {
    "late.ts": MARK,
    "mine/eslint.config.js": `module.exports = [{ rules: { "x/r": 2 }, plugins: { x: { rules: {
      r: { create: () => (require("jiti")(__filename, { fsCache: false })("../late.ts"), {}) } } } } }];`,
  },
  "a config that is read in a thread": {
    "prettier.config.js": `${MARK} module.exports = {};`,
    "mine/eslint.config.js": `module.exports = [{ rules: { "prettier/prettier": 2 },
      plugins: { prettier: require("eslint-plugin-prettier") } }];`,
  },
  "an eslintrc above one's own": {
    ".eslintrc.js": `${MARK} module.exports = {};`,
    "mine/.eslintrc.json": {},
  },
};

describe(
  "a stranger's code",
  { skip: process.getuid() !== 0 && "needs root", concurrency: 2 },
  () => {
    for (const [what, files] of Object.entries(TRAPS)) {
      test(`${what} is refused by name, until its directory is allowed`, async (t) => {
        const project = createProject(
          t,
          { ...files, "mine/a.js": "f()", "mine/.git/HEAD": "" },
          null,
        );
        project.install(what.includes("eslintrc") ? "eslint8" : "current", undefined, "..");
        const [theirs] = Object.keys(files);
        fs.chownSync(project.path(theirs), STRANGER, STRANGER);

        const { result } = await project.request({
          command: "fix",
          file: "mine/a.js",
          text: "f()",
        });
        assert.equal(result.text, "f()");
        assert.ok(result.miss.includes(project.path(theirs)), result.miss);
        assert.deepEqual(await project.lint("mine/a.js"), []);
        const { stdout } = await project.bin("keg", ["doctor", "mine/a.js"]);
        const [, directory] = /add (\S+) to \$KEG_SAFE_DIRECTORIES/.exec(stdout);
        assert.ok(!project.exists("../ran"));

        const env = { KEG_SAFE_DIRECTORIES: `/nowhere:${directory}` };
        await project.request({ command: "fix", file: "mine/a.js", text: "f()", env });
        assert.ok(project.exists("../ran"));
      });
    }

    test("the config of a file's own owner runs, but not for others' files", async (t) => {
      const files = { "eslint.config.js": flat({ semi: 2 }), "theirs.js": "f()", "mine.js": "f()" };
      const project = createProject(t, files);
      for (const name of ["eslint.config.js", "theirs.js"])
        fs.chownSync(project.path(name), STRANGER, 0);
      assert.deepEqual(await project.lint("theirs.js"), ["semi"]);
      assert.deepEqual(await project.lint("mine.js"), []);
      // A command that the user types is asked for.
      assert.equal((await project.bin("keg-lint", ["mine.js"])).code, 1);
    });

    test("a stranger's link does not choose among trusted files", async (t) => {
      const project = createProject(t, { "script.js": MARK, "a.js": "f()" });
      project.link("eslint.config.js", "script.js");
      fs.lchownSync(project.path("eslint.config.js"), STRANGER, 0);
      const { result } = await project.request({ command: "lint", file: "a.js", text: "" });
      assert.match(result.skipped, /^Refused .*eslint\.config\.js/);
      assert.ok(!project.exists("../ran"));
    });
  },
);

test("a file in an installed package never runs that package's config", async (t) => {
  const file = "node_modules/dep/index.js";
  const project = createProject(t, {
    "eslint.config.js": flat({ semi: 2 }),
    ".prettierrc": "semi: false",
    "node_modules/dep/eslint.config.js": MARK,
    "node_modules/dep/prettier.config.js": MARK,
    [file]: "f( 1 )",
    "packages/own/index.js": "f( 1 )",
  });
  assert.deepEqual([await project.lint(file), await project.fix(file)], [[], "f( 1 )"]);

  const options = { prettierFlags: "--with-node-modules" };
  assert.equal(await project.format(file, undefined, { options }), "f(1)\n");
  project.write(
    "eslint.config.js",
    `module.exports = [{ ignores: ["!**/node_modules/"] }, { rules: { semi: 2 } }]`,
  );
  assert.deepEqual(await project.lint(file), ["semi"]);
  assert.ok(!project.exists("../ran"));

  project.link("node_modules/own", "../packages/own");
  assert.deepEqual(await project.lint("node_modules/own/index.js"), ["semi"]);
});
