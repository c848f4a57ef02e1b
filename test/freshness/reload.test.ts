// A changed input loads the config and its plugins anew in the same worker, where that is safe.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { DECLARED, withRule } from "../store/support";
import { createProject, flat, waitFor } from "../support/project";
import { fullTier } from "../support/tiers";
import { tsconfig, typedConfig } from "../support/typed";
import { reporting, said } from "./reporting";

const rules = (on) => JSON.stringify({ semi: on ? 2 : 0 });
const SETUPS = {
  "a CommonJS module": [
    "eslint.config.js",
    'module.exports = [{ rules: require("./part") }];',
    "part.js",
    "module.exports = %;",
  ],
  "an ES module": [
    "eslint.config.mjs",
    'import rules from "./part.mjs"; export default [{ rules }];',
    "part.mjs",
    "export default %;",
  ],
  "CommonJS that is imported": [
    "eslint.config.mjs",
    'import { rules } from "./part.cjs"; export default [{ rules }];',
    "part.cjs",
    "exports.rules = %;",
  ],
  "an ES module that is required": [
    "eslint.config.js",
    'module.exports = [{ rules: require("./part.mjs").default }];',
    "part.mjs",
    "export default %;",
  ],
  "imported JSON": [
    "eslint.config.mjs",
    'import rules from "./part.json" with { type: "json" }; export default [{ rules }];',
    "part.json",
    "%",
  ],
  TypeScript: [
    "eslint.config.ts",
    'import rules from "./part"; export default [{ rules }];',
    "part.ts",
    "export default %;",
  ],
  "package.json": [
    "eslint.config.js",
    'module.exports = [{ rules: require("./package.json").rules }];',
    "package.json",
    '{ "rules": % }',
  ],
};

const LEFTOVERS = {
  "a global": "globalThis.mine = 1",
  "a variable": 'process.env.MINE = "1"',
  "a patch to a built-in class": "Array.prototype.mine = 1",
  "a patch to ESLint": 'require("eslint").Linter.prototype.verify = () => []',
  "a change to one of ESLint's rules":
    'require("eslint/use-at-your-own-risk").builtinRules.get("semi").meta.fixable = null',
  "a change to one of ESLint's libraries": 'require("eslint-visitor-keys").mine = 1',
  "a change to a library's data": 'require("estraverse").VisitorKeys.Mine = []',
  "a patch to Node": 'require("fs").mine = 1',
  "a listener": 'process.on("exit", () => {})',
  "a timer": "setInterval(() => {}, 1000).unref()",
  "a thread": 'new (require("worker_threads").Worker)("", { eval: true })',
};

describe("a reload", { concurrency: 2 }, () => {
  for (const [what, [name, config, part, text]] of Object.entries(SETUPS)) {
    test(`follows ${what} in the same worker`, async (t) => {
      const project = createProject(t, { [name]: config });
      const workers = new Set();
      for (const on of [true, false, true]) {
        project.replace(part, text.replace("%", rules(on)));
        assert.deepEqual(await project.lint("a.js", "f()"), on ? ["semi"] : []);
        workers.add(String(await project.workers()));
      }
      assert.equal(workers.size, 1, (await project.bin("keg", ["doctor"])).stdout);
    });
  }

  test("serves an imported package that hands on the exports of its other files", async (t) => {
    const project = createProject(t, {
      "node_modules/shared/index.js": `var __exportStar = (from, to) => Object.assign(to, from);
        __exportStar(require("./rules"), exports);`,
      "node_modules/shared/rules.js": "exports.semi = 2;",
    });
    const workers = new Set();
    for (const name of ["one", "two"]) {
      project.replace(
        "eslint.config.mjs",
        `import { semi } from "shared"; export default [{ name: "${name}", rules: { semi } }];`,
      );
      assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
      workers.add(String(await project.workers()));
    }
    assert.equal(workers.size, 1);
  });

  test("follows a rule's failure, which may have kept another from tidying up", async (t) => {
    const project = createProject(t, {
      ...DECLARED,
      "eslint.config.js": `let depth = 0; ${withRule(`{ create: (context) => ({
        Program: (node) => void (depth++ && context.report({ node, message: "left over" })),
        "Program:exit": () => void depth--,
        "Identifier[name=fail]"() { throw new Error("failed"); } }) }`)}`,
    });
    const { error } = await project.request({ command: "lint", file: "a.js", text: "fail" });
    assert.match(error.message, /failed/);
    assert.deepEqual(await project.lint("a.js", "fine"), []);
  });

  test("between two requests keeps what the config prints for later runs", async (t) => {
    const config = (rules) => `console.log("loaded"); ${flat(rules)}`;
    const project = createProject(t, { "eslint.config.js": config({}), "a.js": "" });
    await project.bin("keg-lint", ["a.js"]);
    project.replace("eslint.config.js", config({ "no-var": 2 }));
    await waitFor(() => /Reloading/.test(project.read("../run/keg/log")));
    for (const text of ["a;", "b;"]) {
      project.replace("a.js", text);
      assert.equal((await project.bin("keg-lint", ["a.js"])).stdout, "loaded\n");
    }
  });

  test("removes the global that zod sets up, and needs no new worker for it", async (t) => {
    const project = createProject(t);
    const workers = new Set();
    for (const on of [true, false]) {
      project.replace(
        "eslint.config.js",
        `module.exports = [{ rules: globalThis.__zod_globalConfig ??= ${rules(on)} }];`,
      );
      assert.deepEqual(await project.lint("a.js", "f()"), on ? ["semi"] : []);
      workers.add(String(await project.workers()));
    }
    assert.equal(workers.size, 1);
  });

  test("serves eslintrc, and a command's worker", fullTier(), async (t) => {
    const project = createProject(
      t,
      { ".eslintrc.js": 'module.exports = { rules: require("./part") };', "a.js": "f()" },
      "eslint8",
    );
    const workers = new Set();
    for (const on of [true, false]) {
      project.replace("part.js", `module.exports = ${rules(on)};`);
      assert.deepEqual(await project.lint("a.js"), on ? ["semi"] : []);
      assert.deepEqual(await project.bin("keg-lint", ["a.js"]), await project.eslint(["a.js"]));
      workers.add(String(await project.workers()));
    }
    assert.equal(workers.size, 1, (await project.bin("keg", ["doctor"])).stdout);
  });

  test("serves ESLint 9, which rewrites its own schema", async (t) => {
    const project = createProject(t, {}, "eslint9");
    const workers = new Set();
    for (const on of [true, false]) {
      project.replace(
        "eslint.config.js",
        `module.exports = [{ rules: ${rules(on)} }].map((c) => c);`,
      );
      assert.deepEqual(await project.lint("a.js", "f()"), on ? ["semi"] : []);
      workers.add(String(await project.workers()));
    }
    const { stdout } = await project.bin("keg", ["doctor", "a.js"]);
    assert.equal(workers.size, 1, stdout);
    assert.doesNotMatch(stdout, /Not declared/);
  });

  test("is not tried for the rules of --rulesdir, which ESLint keeps", async (t) => {
    const project = createProject(
      t,
      { ".eslintrc.json": { rules: { it: 2 } }, "a.js": "" },
      "eslint8",
    );
    project.replace("package.json", { keg: { stateless: ["./rules"] } });
    for (const word of ["one", "two"]) {
      project.replace(
        "rules/it.js",
        `module.exports = (context) => ({ Program: (node) => context.report(node, "${word}") });`,
      );
      const args = ["--rulesdir", "rules", "a.js"];
      assert.deepEqual(await project.bin("keg-lint", args), await project.eslint(args));
    }
  });

  test("serves Prettier", async (t) => {
    const project = createProject(t);
    const workers = new Set();
    for (const semi of [true, false, true]) {
      project.replace("prettier.config.mjs", `export default { semi: ${semi} };`);
      assert.equal(await project.format("a.js", "f( )"), semi ? "f();\n" : "f()\n");
      workers.add(String(await project.workers()));
    }
    assert.equal(workers.size, 1);
  });

  test("keeps TypeScript's program, but no change that a config made to a plugin", async (t) => {
    const config = typedConfig({ projectService: true });
    const change =
      'require("typescript-eslint").plugin.rules["no-floating-promises"].create = () => ({});';
    const project = createProject(t, {
      "eslint.config.js": change + config,
      "tsconfig.json": tsconfig(),
      "src/a.ts": "async function go() {}\ngo();\nexport {};\n",
    });
    assert.deepEqual(await project.lint("src/a.ts"), []);
    const workers = await project.workers();
    project.replace("eslint.config.js", config);
    assert.deepEqual(await project.lint("src/a.ts"), ["ts/no-floating-promises"]);
    assert.deepEqual(
      await project.workers(),
      workers,
      (await project.bin("keg", ["doctor"])).stdout,
    );
  });

  test("does not follow a change to what Node's loader has cached", async (t) => {
    const project = createProject(t, {
      "package.json": { imports: { "#part": "./on.js" } },
      "eslint.config.js": 'module.exports = [{ rules: require("#part") }];',
      "on.js": `module.exports = ${rules(true)};`,
      "off.js": `module.exports = ${rules(false)};`,
    });
    assert.deepEqual(await project.lint("a.js", "f()"), ["semi"]);
    project.replace("package.json", { imports: { "#part": "./off.js" } });
    assert.deepEqual(await project.lint("a.js", "f()"), []);

    project.write({
      "eslint.config.js": null,
      "eslint.config.mjs": 'import rules from "./link.js"; export default [{ rules }];',
    });
    for (const on of [true, false]) {
      project.link("link.js", on ? "on.js" : "off.js");
      assert.deepEqual(await project.lint("a.js", "f()"), on ? ["semi"] : []);
    }
  });

  for (const [index, [what, code]] of Object.entries(LEFTOVERS).entries()) {
    test(
      `gives way to a new worker after a setup has left ${what}`,
      fullTier({ except: index % 2 === 1 }),
      async (t) => {
        const project = createProject(t, { "eslint.config.js": `${code};${flat({})}` });
        await project.lint("a.js", "f()");
        const workers = await project.workers();
        project.replace("eslint.config.js", flat({ semi: 2 }));
        assert.equal(await project.fix("a.js", "f()"), "f();");
        assert.notDeepEqual(await project.workers(), workers);
        assert.match((await project.bin("keg", ["doctor"])).stdout, /The setup had left .* behind/);
      },
    );
  }

  test("frees the old setup, and memory stays bounded where it cannot", async (t) => {
    const MEBIBYTES = 16;
    const large = `new Array(${MEBIBYTES} * 2 ** 17).fill(0.5)`;
    const heapAfter = async (keep) => {
      const project = createProject(t);
      const workers = new Set();
      for (let turn = 0; turn < 30; turn++) {
        project.replace(
          "eslint.config.mjs",
          `export const large = ${large}; ${keep} export default [{ name: "${turn}" }];`,
        );
        await project.lint("a.js", "");
        workers.add(String(await project.workers()));
      }
      const [{ memory }] = (await project.status()).workers;
      assert.ok(memory < 30 * MEBIBYTES, `${memory} MiB`);
      return workers.size;
    };
    assert.equal(await heapAfter(""), 1);
    // No check of what a setup leaves behind looks this far.
    assert.ok((await heapAfter("process.versions[Math.random()] = large;")) > 1);
  });
});

test("where a hook does not fire, each answer comes from a new worker, and keg doctor says so", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": reporting('fs.readFileSync("word", "utf8")'),
    "../frozen.js":
      'if (process.argv[1]?.endsWith("worker.js")) for (const name of ["existsSync", "readFileSync"]) Object.defineProperty(require("fs"), name, { writable: false });',
  });
  project.env.NODE_OPTIONS = `--require ${project.base}/frozen.js`;
  for (const word of ["one", "two"]) {
    project.replace("word", word);
    assert.equal(await said(project), `is ${word}`);
    project.replace("a.js", "");
    assert.deepEqual(await project.bin("keg-lint", ["a.js"]), await project.eslint(["a.js"]));
  }
  assert.match(
    (await project.bin("keg", ["doctor", "a.js"])).stdout,
    /hook on node:fs does not fire/,
  );
});
