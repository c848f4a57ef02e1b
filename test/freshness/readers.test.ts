// Each of Node's ways to read, by code that nobody knows and that keeps what it got.
import assert from "node:assert/strict";
import fs from "node:fs";
import Module from "node:module";
import { describe, test } from "node:test";
import { sameAsCold } from "../store/support";
import { createProject } from "../support/project";
import { fullTier } from "../support/tiers";
import { reporting, said } from "./reporting";

const edit = (project) => project.write("data/file", "two!");
const add = (project) => project.write("data/deep/er/new", "");
const WAYS = [
  ['await new Promise((done) => fs.readFile("data/file", "utf8", (_, text) => done(text)))', edit],
  ['await (await fs.promises.open("data/file", "r+")).readFile("utf8")', edit],
  ['await fs.createReadStream("data/file").toArray()', edit],
  ['await (await fs.openAsBlob("data/file")).text()', edit],
  ['(fs.copyFileSync("data/file", "../copy"), fs.readFileSync("../copy"))', edit],
  [
    '(fs.cpSync("data", "../copies", { recursive: true }), fs.readFileSync("../copies/file"))',
    edit,
  ],
  ['fs.statSync("data/file").size', edit],
  ['fs.statSync("data/file").mtimeMs', (project) => fs.utimesSync(project.path("data/file"), 1, 1)],
  [
    'fs.accessSync("data/file", fs.constants.X_OK)',
    (project) => fs.chmodSync(project.path("data/file"), 0o755),
  ],
  ['fs.readlinkSync("dangling")', (project) => project.link("dangling", "elsewhere")],
  ['(await import("./data/" + "new.mjs")).default', (project) => project.write("data/new.mjs", "")],
  [
    '(await import("pkg/later.js")).default',
    (project) => project.write("node_modules/pkg/later.js", ""),
  ],
  ['require.resolve("./new", { paths: ["data"] })', (project) => project.write("data/new.js", "")],
  [
    '(fs.mkdirSync("node_modules/.cache/mine", { recursive: true }), fs.existsSync("node_modules/.cache/mine/file"))',
    (project) => project.write("node_modules/.cache/mine/file", ""),
  ],
  ['fs.readdirSync("data", { recursive: true })', add],
  ['fs.globSync("data/**")', add, fs.globSync],
  ["(process.loadEnvFile(), process.env.MINE)", (project) => project.write(".env", "MINE=two")],
  [
    'require("pkg")',
    (project) => project.write("node_modules/pkg/inner.js", "module.exports = 2;"),
  ],
  [
    'require("pkg/later")',
    (project) => project.write("node_modules/pkg/later.js", "module.exports = 2;"),
  ],
  [
    'fs.readFileSync("node_modules/.cache/theirs/file")',
    (project) => project.write("node_modules/.cache/theirs/file", "two"),
  ],
  [
    'require("linked")',
    (project) => project.write("linked/package.json", { exports: "./dist/two.js" }),
  ],
  [
    '(await import("linked")).default',
    (project) => project.write("linked/package.json", { exports: "./dist/two.js" }),
  ],
  [
    '(await import("closed/sub")).default',
    (project) => project.write("node_modules/closed/package.json", {}),
  ],
  [
    '(await import("./data/resolve.mjs")).default',
    (project) => project.write("node_modules/closed/package.json", {}),
  ],
  ['require("closed")', (project) => project.write("node_modules/closed/unbuilt.js", "")],
  [
    'require("module").findPackageJSON("./data/deep/er/old", __filename)',
    (project) => project.write("data/package.json", {}),
    Module.findPackageJSON,
  ],
  [
    'fs.readdirSync("data", { withFileTypes: true }).filter((each) => each.isFile()).length',
    (project) => project.link("data/file", "deep"),
  ],
];

describe("what unknown code has read", { concurrency: 2 }, () => {
  for (const [index, [expression, change, ...needs]] of WAYS.entries()) {
    // CI runs this file on the oldest Node and on a current one, which take turns.
    const isTurn = needs.length > 0 || index % 2 === Number(process.version.startsWith("v20."));
    const options = needs.includes(undefined)
      ? { skip: "this Node lacks it" }
      : fullTier({ except: isTurn });
    test(expression, options, async (t) => {
      const project = createProject(t, {
        "eslint.config.js": reporting(expression),
        "data/file": "one",
        "data/deep/er/old": "",
        ".env": "MINE=one",
        "node_modules/pkg/index.js": 'module.exports = require("./inner");',
        "node_modules/pkg/inner.js": "module.exports = 1;",
        "node_modules/.cache/theirs/file": "one",
        "node_modules/closed/package.json": { exports: "./unbuilt.js" },
        "node_modules/closed/sub": "",
        "data/resolve.mjs": 'export default import.meta.resolve("closed/sub");',
        "linked/package.json": { exports: "./dist/one.js" },
        "linked/dist/package.json": {},
        "linked/dist/one.js": "module.exports = 1;",
        "linked/dist/two.js": "module.exports = 2;",
      });
      project.link("node_modules/linked", "../linked");
      project.link("dangling", "nowhere");
      const before = await said(project);
      change(project);
      assert.notEqual(await said(project), before);
    });
  }
});

describe("what a run has read without a file", { concurrency: 2 }, () => {
  test("the locale, and the flags that a script in the place of node adds", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": reporting('"ä".localeCompare("z") + require("dual")'),
      "node_modules/dual/package.json": { exports: { mine: "./mine.js", default: "./plain.js" } },
      "node_modules/dual/mine.js": 'module.exports = " mine";',
      "node_modules/dual/plain.js": 'module.exports = " plain";',
      "../bin/node": `#!/bin/sh\nexec ${process.execPath} --conditions=mine "$@"\n`,
    });
    fs.chmodSync(project.path("../bin/node"), 0o755);
    assert.equal(await said(project), "is -1 plain");
    assert.equal(await said(project, { env: { LC_MESSAGES: "sv_SE.UTF-8" } }), "is 1 plain");
    assert.equal(await said(project, { node: project.path("../bin/node") }), "is -1 mine");
  });

  for (const [expression, name, isThere = true] of [
    ['await import("node:wasi")', "node:wasi"],
    ['await import("node:sqlite")', "node:sqlite", Module.isBuiltin("node:sqlite")],
    ["Date.now() > 0", "the time of day"],
    ["new Date().getHours()", "the time of day"],
    ["new Intl.DateTimeFormat().format()", "the time of day"],
  ]) {
    test(
      `${expression} is never taken from memory or the store`,
      { skip: !isThere && "this Node lacks it" },
      async (t) => {
        const count = `(${expression}, fs.appendFileSync("../loads", "+"))`;
        const project = createProject(t, { "eslint.config.js": reporting(count), "a.js": "" });
        for (let run = 0; run < 2; run++) await project.bin("keg-lint", ["a.js"]);
        assert.equal(project.read("../loads"), "++");
        assert.ok(
          (await project.bin("keg", ["doctor", "a.js"])).stdout.includes(`cannot follow ${name}`),
        );
      },
    );
  }

  test("a warning that ESLint gives as it lints is in each run's output", async (t) => {
    const files = { "eslint.config.js": "module.exports = [{}];", "a.js": "/* eslint-env node */" };
    const project = createProject(t, files, "eslint9");
    for (const other of ["", "f();"]) {
      project.write("b.js", other);
      assert.match((await sameAsCold(project)).stderr, /eslint-env/);
    }
  });
});
