// A command line that is run again hands ESLint only the files whose answer may have changed.
import assert from "node:assert/strict";
import { basename } from "node:path";
import { test } from "node:test";
import { createProject } from "../support/project";
import { fullTier } from "../support/tiers";
import { DECLARED, sameAsCold } from "./support";

/** ESLint asks this of each file that its search or its lint takes up. */
const CONFIG = `const note = (file) =>
  require("fs").appendFileSync(process.env.HOME + "/matched", file + "\\n");
module.exports = [
  { ignores: ["*.config.js", "src/made"] },
  { files: [(file) => (note(file), file.endsWith(".js"))], rules: require("./rules.json") },
];`;

for (const tools of ["current", "eslint9"]) {
  const options = fullTier({ except: tools === "current" });
  test(`a run takes up only the files that have changed (${tools})`, options, async (t) => {
    const files = { "src/a.js": "a();\n", "src/b.js": "b()\n", "src/c.js": "c();\n" };
    const setup = { ...DECLARED, "eslint.config.js": CONFIG, "rules.json": { semi: 2 } };
    const project = createProject(t, { ...setup, ...files, "src/d.js": "d()\n" }, tools);
    async function after(change) {
      project.write({ ...change, "../matched": "" });
      await sameAsCold(project, ["src"]);
      const matched = project.read("../matched").split("\n").filter(Boolean);
      return [...new Set(matched.map((file) => basename(file)))].sort().join();
    }
    assert.equal(await after({}), "a.js,b.js,c.js,d.js");
    assert.equal(await after({ "src/c.js": "c()\n" }), "c.js");
    const moved = { "src/d.js": null, "src/new/e.js": "e()\n", "src/made/f.js": "f()\n" };
    assert.equal(await after(moved), "e.js");
    // A suppression is unused only if the result of its clean file is there.
    await after({ "eslint-suppressions.json": { "src/a.js": { semi: { count: 1 } } } });
    await after({ "eslint-suppressions.json": null, "rules.json": { semi: [2, "never"] } });
  });
}

test("a clean answer under other flags does not vouch for an outdated result", async (t) => {
  const project = createProject(t, { "src/b.js": "export const x = 1;" }, "eslint9");
  project.write({
    "src/a.js": 'import { x } from "./b";',
    "eslint.config.js": `module.exports = [{
      plugins: { import: require("eslint-plugin-import") },
      languageOptions: { parserOptions: { ecmaVersion: 2022, sourceType: "module" } },
      rules: { "import/named": "warn" },
    }];`,
  });
  const strict = ["--max-warnings", "0", "src"];
  assert.equal((await sameAsCold(project, strict)).code, 0);
  project.write("src/b.js", "export const y = 1;");
  await project.bin("keg-lint", ["--quiet", "-f", "json", "src"]);
  assert.equal((await sameAsCold(project, strict)).code, 1);
});
