// Each of Node's ways to read, by code that nobody knows and that keeps what it got.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { createProject } from "../support/project";
import { inShareIf } from "../support/share";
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
];

describe("what unknown code has read", { concurrency: 2 }, () => {
  for (const [index, [expression, change, ...needs]] of WAYS.entries()) {
    // CI runs this file on the oldest Node and on a current one, which take turns.
    const isTurn = needs.length > 0 || index % 2 === Number(process.version.startsWith("v20."));
    const options = needs.includes(undefined) ? { skip: "this Node lacks it" } : inShareIf(isTurn);
    test(expression, options, async (t) => {
      const project = createProject(t, {
        "eslint.config.js": reporting(expression),
        "data/file": "one",
        "data/deep/er/old": "",
        ".env": "MINE=one",
        "node_modules/pkg/index.js": 'module.exports = require("./inner");',
        "node_modules/pkg/inner.js": "module.exports = 1;",
        "node_modules/.cache/theirs/file": "one",
      });
      project.link("dangling", "nowhere");
      const before = await said(project);
      change(project);
      assert.notEqual(await said(project), before);
    });
  }
});
