// A write is safe whoever seems to make it, and a plugin's own writes do not wait.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject } from "../support/project";
import { fullTier } from "../support/tiers";

const LATIN1 = Buffer.from("// caf\xe9\nf()\n", "latin1");
const WAYS = [["warm"], ["cold", { TIMING: "1" }]];

/** The call is made a turn later, when its caller is on the stack no more. */
const delayed = (name, call = "real(...args)") => `{
  const real = fs.promises.${name};
  fs.promises.${name} = (...args) => new Promise((resolve) => setImmediate(() => resolve(${call})));
}`;
const configWith = (code, rule = "") => `const fs = require("fs"); ${code}
  module.exports = [{ rules: { semi: 2, "x/r": 2 },
    plugins: { x: { rules: { r: { create: (context) => ({ ${rule} }) } } } } }];`;

const DISGUISES = {
  "a write by way of a queue": delayed("writeFile"),
  "a write of bytes": delayed("writeFile", "real(args[0], Buffer.from(args[1]))"),
  "a read and a write by way of a queue": delayed("readFile") + delayed("writeFile"),
  "a write and a rename": delayed(
    "writeFile",
    "real(args[0] + '.tmp', args[1]).then(() => fs.promises.rename(args[0] + '.tmp', args[0]))",
  ),
};
for (const [title, code] of Object.entries(DISGUISES)) {
  test(
    `${title} does not go round the safe writer`,
    fullTier({ except: title.includes("queue") }),
    async (t) => {
      const project = createProject(t, {
        "eslint.config.js": configWith(code),
        "latin.js": LATIN1,
      });
      for (const [way, env] of WAYS) {
        project.write("a.js", "f()\n");
        const { code, stderr } = await project.bin("keg-lint", ["--fix", "a.js", "latin.js"], {
          env,
        });
        assert.deepEqual(project.read("latin.js", null), LATIN1, way);
        assert.match(stderr, /latin\.js was not written: it is not valid UTF-8/);
        assert.deepEqual([code, project.read("a.js")], [2, "f();\n"], way);
      }
    },
  );
}

test("a plugin's own writes are on the disk at once, also of files that it has read", async (t) => {
  const rule = `Program() {
    const shell = (line) => require("child_process").execSync(line).toString();
    fs.writeFileSync("count", fs.readFileSync("count", "utf8") + "x");
    fs.appendFileSync("count", "y");
    fs.writeFileSync("count", shell("cat count") + "z");
    for (const text of ["one", "two"]) {
      fs.writeFileSync("scratch", text);
      fs.readFileSync("scratch");
      shell("cat count scratch >> seen; echo >> scratch");
    }
  }`;
  const project = createProject(t, { "eslint.config.js": configWith("", rule), "a.js": "" });
  for (const [way, env] of WAYS) {
    project.write({ count: "", seen: "" });
    const { code, stderr } = await project.bin("keg-lint", ["a.js"], { env });
    assert.deepEqual([code, stderr], [0, ""], way);
    assert.match(project.read("seen"), /^xyzonexyztwo/, way);
  }
});

test("an exit with 0 that ESLint itself seems to make does not look like a clean run", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": configWith("", "Program: process.exit.bind(process, 0)"),
    "a.js": "f()",
  });
  for (const [way, env] of WAYS) {
    const { code, stderr } = await project.bin("keg-lint", ["a.js"], { env });
    assert.equal(code, 2, way);
    assert.match(stderr, /before the work was done/);
  }
});
