// A change in one file reaches the answers of those that rest on it, and no others.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { closures } from "../../src/freshness/closures";
import { createProject } from "../support/project";
import { seeded } from "../support/random";
import { tsconfig, typedConfig } from "../support/typed";
import { fullTier } from "../support/tiers";
import { COUNTING, DECLARED, sameAsCold } from "./support";

const RULES = { "ts/no-floating-promises": 2, "ts/unbound-method": 2, "ts/no-deprecated": 2 };
const TYPED = {
  "tsconfig.json": tsconfig(),
  "src/a.ts": 'import { go, it } from "./index";\ngo();\nexport const use = it.act;\n',
  "src/index.ts": 'export * from "./b";\n',
  "src/b.ts": "export function go() {}\nexport const it = { act: () => 1 };\n",
  "src/apart.ts": "later();\nexport {};\n",
};

describe("after a change in another file", { concurrency: 2 }, () => {
  for (const [title, options] of [
    ["projectService", { projectService: true }],
    ["project", { project: "./tsconfig.json" }],
  ]) {
    test(
      `types reach their importers, and a new global reaches all, with ${title}`,
      fullTier({ except: title === "project" }),
      async (t) => {
        const project = createProject(t, {
          ...DECLARED,
          ...TYPED,
          "eslint.config.js": typedConfig(options, RULES) + COUNTING,
        });
        await project.bin("keg-lint", ["."]);
        project.write(
          "src/b.ts",
          "/** @deprecated */\nexport async function go() {}\nexport const it = { act() { return 1; } };\n",
        );
        const changed = await sameAsCold(project);
        assert.match(changed.stdout, /no-floating-promises[^]*no-deprecated[^]*unbound-method/);
        assert.deepEqual(changed.linted, ["a.ts", "b.ts", "index.ts"]);

        await project.bin("keg", ["stop"]);
        project.write("src/new.ts", "export {};\n");
        assert.deepEqual((await sameAsCold(project)).linted, ["new.ts"]);
        project.write("src/globals.d.ts", "declare function later(): Promise<void>;\n");
        assert.match((await sameAsCold(project)).stdout, /apart\.ts\n.*no-floating-promises/);
      },
    );
  }

  test("a rule that looks through the whole program rests on all of it", async (t) => {
    const rule = `{ create: (context) => ({ Program(node) {
      const files = context.sourceCode.parserServices.program.getSourceFiles();
      if (files.some(({ text }) => text.startsWith("// mark"))) context.report({ node, message: "marked" });
    } }) }`;
    const config = `${typedConfig({ projectService: true }, {})}
      module.exports.push({ files: ["**/*.ts"], plugins: { my: { rules: { it: ${rule} } } }, rules: { "my/it": 2 } });`;
    const project = createProject(t, { ...DECLARED, ...TYPED, "eslint.config.js": config });
    await project.bin("keg-lint", ["src"]);
    project.write("src/apart.ts", "// mark\nexport {};\n");
    assert.match((await sameAsCold(project, ["src"])).stdout, /4 problems/);
  });

  test("with --fix, and not in a dry run, a file is linted with the types that an earlier fix has made", async (t) => {
    const config = typedConfig(
      { projectService: true },
      { "prefer-const": 2, "ts/no-unnecessary-condition": 2 },
    );
    const project = createProject(t, {
      ...DECLARED,
      "tsconfig.json": tsconfig(),
      "src/a.ts": "let mode = 'on';\nexport type Mode = typeof mode;\nexport { mode };\n",
      // ESLint lints its files as their reading ends, which for this one takes several turns.
      "src/b.ts": `import { mode } from './a';\nif (mode) f();\n// ${"long ".repeat(500_000)}\n`,
      "eslint.config.js": config,
    });
    assert.doesNotMatch((await project.bin("keg-lint", ["src"])).stdout, /unnecessary/);
    assert.doesNotMatch(
      (await sameAsCold(project, ["--fix-dry-run", "src"])).stdout,
      /unnecessary/,
    );
    assert.match((await project.bin("keg-lint", ["--fix", "src"])).stdout, /unnecessary/);
    project.write("src/a.ts", project.read("src/a.ts").replace("const", "let"));
    assert.doesNotMatch((await sameAsCold(project, ["src"])).stdout, /unnecessary/);
  });

  for (const [name, plugin] of [
    ["import", 'require("eslint-plugin-import")'],
    ["import-x", 'require("eslint-plugin-import-x").importX'],
  ]) {
    const create = (t, rules) =>
      createProject(
        t,
        {
          ...DECLARED,
          ".eslintrc.json": {},
          "src/a.js": 'import { b } from "./b.js";\nexport const a = b;\n',
          "src/b.js": "export function b() {}\n",
          "src/apart.js": "f();\n",
          "eslint.config.js": `module.exports = [{ plugins: { "${name}": ${plugin} }, rules: ${JSON.stringify(rules)},
          languageOptions: { parserOptions: { ecmaVersion: 2022, sourceType: "module" } } }];${COUNTING}`,
        },
        "plugins",
      );

    test(
      `a cycle that closes inside a function's body is seen by ${name}`,
      fullTier({ except: name === "import-x" }),
      async (t) => {
        const project = create(t, { [`${name}/no-cycle`]: 2 });
        await project.bin("keg-lint", ["."]);
        project.write("src/b.js", 'export function b() { import("./a.js"); }\n');
        const { stdout, linted } = await sameAsCold(project);
        assert.match(stdout, /a\.js\n.*no-cycle/);
        assert.deepEqual(linted, ["a.js", "b.js"]);
      },
    );

    test(
      `an export whose last user goes is seen by ${name}`,
      fullTier({ except: name === "import-x" }),
      async (t) => {
        const project = create(t, {
          [`${name}/no-unused-modules`]: [2, { unusedExports: true, src: ["src"] }],
        });
        assert.doesNotMatch((await project.bin("keg-lint", ["."])).stdout, /b\.js/);
        for (const text of ["", 'import { b } from "./b.js";\n', null]) {
          project.write("src/a.js", text);
          assert.equal(
            /b\.js\n.*no-unused-modules/.test((await sameAsCold(project)).stdout),
            !text,
          );
        }
      },
    );
  }
});

test("closures hold all that a node reaches, on cycles and on a very long chain", () => {
  const random = seeded(13);
  for (let round = 0; round < 200; round++) {
    const graph = Array.from({ length: 12 }, () =>
      Array.from({ length: random.below(3) }, () => random.below(12)),
    );
    const reachOf = closures(
      (node) => graph[node],
      (members, reached) => new Set([...members, ...reached.flatMap((each) => [...each])]),
    );
    for (const start of graph.keys()) {
      const expected = new Set([start]);
      for (const node of expected) graph[node].forEach((target) => expected.add(target));
      assert.deepEqual(reachOf(start), expected, `seed ${random.seed}`);
    }
  }
  const depthOf = closures(
    (node) => (node < 50_000 ? [node + 1] : []),
    (_members, [below = 0]) => below + 1,
  );
  assert.equal(depthOf(0), 50_001);
});
