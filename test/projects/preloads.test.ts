// With a preload or a loader, Node sets its own module loader up before a worker's code runs.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject } from "../support/project";
import { fullTier } from "../support/tiers";

const modules = (level) => ({
  "eslint.config.js": `module.exports = import("./imported.mjs").then((imported) =>
    [{ rules: { semi: ${level} } }, ...imported.default, require("./required.mjs").default]);`,
  "imported.mjs": `import common from "./common.cjs";
    export default [common, { rules: { "no-undef": ${level} } }];`,
  "common.cjs": `module.exports = { rules: { "no-var": ${level} } };`,
  "nested.mjs": `export default { rules: { quotes: ${level} } };`,
});

for (const NODE_OPTIONS of ["--import ./empty.mjs", "--experimental-loader ./empty.mjs"]) {
  test(
    `each kind of module is fresh under ${NODE_OPTIONS}`,
    fullTier({ except: NODE_OPTIONS.startsWith("--import") }),
    async (t) => {
      const project = createProject(t, {
        ...modules(0),
        "empty.mjs": "",
        "required.mjs": 'export { default } from "./nested.mjs";',
      });
      const lint = () => project.lint("a.js", "var a = f('b')", { env: { NODE_OPTIONS } });
      assert.deepEqual(await lint(), []);
      for (const [index, [name, content]] of Object.entries(modules(2)).entries()) {
        project.write(name, content);
        assert.equal((await lint()).length, index + 1, name);
      }
    },
  );
}
