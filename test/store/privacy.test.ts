// The store holds nothing that can be read without the source, and forgets what has gone.
import assert from "node:assert/strict";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, test } from "node:test";
import { createProject, flat, waitFor } from "../support/project";
import { sameAsCold, savedFiles } from "./support";

const SECRET = "hunter2hunter2";
const storeText = (project) =>
  savedFiles(project)
    .map((file) => project.read(file))
    .join();

describe("the store", { concurrency: 2 }, () => {
  test("holds no piece of a file, whatever a report, a message or a fix quotes", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": flat({ quotes: [2, "single"], "no-undef": 2 }),
      "a.js": `const password = "${SECRET}";\n${SECRET}();\n`,
      "secrets.yaml": `password: ${SECRET}\n`,
    });
    for (let run = 0; run < 2; run++) {
      for (const args of [["a.js"], ["-f", "json", "a.js"]]) {
        assert.match((await sameAsCold(project, args)).stdout, new RegExp(SECRET));
      }
      assert.equal((await project.bin("keg-format", ["secrets.yaml", "a.js"])).code, 0);
      await project.bin("keg", ["stop"]);
    }
    assert.match(storeText(project), /a\.js/);
    assert.doesNotMatch(storeText(project), new RegExp(SECRET));
    // An encrypted copy would be a copy too.
    project.write("a.js", `f();\n${"// A line that no message quotes.\n".repeat(30_000)}`);
    await project.bin("keg-lint", ["-f", "json", "a.js"]);
    assert.ok(storeText(project).length < project.read("a.js").length / 2);
  });

  test("forgets a file that has gone, and then its project", async (t) => {
    const files = { "eslint.config.js": flat({ semi: 2 }), "kept.js": "f()", "gone.js": "f()" };
    const project = createProject(t, files);
    await project.bin("keg-lint", ["."]);
    assert.match(storeText(project), /gone\.js/);
    project.write("gone.js", null);
    await project.bin("keg-lint", ["."]);
    assert.match(storeText(project), /kept\.js/);
    assert.doesNotMatch(storeText(project), /gone\.js/);

    await project.bin("keg", ["stop"]);
    const directory = dirname(savedFiles(project)[0]);
    fs.writeFileSync(join(directory, "of-another-format"), `hash\n{"source":"${SECRET}"}`);
    fs.rmSync(project.root, { recursive: true });
    await project.bin("keg", ["start"], { cwd: project.base });
    await waitFor(() => savedFiles(project).length === 0);
  });

  test("tells an empty option from none", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": "module.exports = [{}];",
      "a.js": "// TODO\n",
    });
    for (const setting of ["[2, {terms: []}]", "[2]"]) {
      await sameAsCold(project, ["--rule", `no-warning-comments: ${setting}`, "a.js"]);
    }
  });

  test("tells runs apart by what ESLint makes of their flags", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": flat({ semi: 1, "no-undef": 1 }),
      "a.js": "/* eslint no-var: 1 */ var a = b\n",
    });
    for (const flags of [
      ["--quiet"],
      ["--quiet", "--max-warnings", "0"],
      ["--global", "b"],
      ["--no-inline-config"],
      ["--inline-config=true", "--rule=semi: 2"],
      [],
    ]) {
      await sameAsCold(project, [...flags, "a.js"]);
    }
  });
});
