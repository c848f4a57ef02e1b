// The library as it is published, and the page that teaches it. One file, so as to build once.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { newRule } from "../../src/cli/new-rule/scaffold";
import { traverse } from "../../src/rules/index.js";
import {
  createProject,
  link,
  lint,
  node,
  repository,
  succeed,
  temporaryDirectory,
  toolchains,
  tsc,
  tsx,
  write,
} from "./project.js";
import { install, pack } from "./tarball.js";
import { fullTier } from "../support/tiers";

const tarball = pack();
const page = fs.readFileSync(path.join(repository, "docs/rules.md"), "utf8");
const [hooks, ...named] = [...page.matchAll(/^```[jt]s\n(.*?)^```/gms)].map(([, code]) => code);
// Every block but the first starts with a comment that names its file.
const pageFiles = Object.fromEntries(named.map((code) => [code.match(/^\/\/ (\S+)\n/)[1], code]));

function consumer(toolchain, files) {
  const root = createProject(toolchain, files);
  install(root, tarball);
  return root;
}

for (const toolchain of toolchains) {
  test(`ESM and CommonJS get the library, which uses their ESLint ${toolchain.major}`, () => {
    const names = "filterReports, mapReports, joinReports, traverse, getStaticName, getMethodKind";
    const body = `traverse("a").visitAll((_, { sourceCode }) => {
      console.log(sourceCode instanceof SourceCode, [${names}].every((f) => f instanceof Function));
    });`;
    const root = consumer(toolchain, {
      "a.mjs": `import { ${names} } from "ale-keg/rules"; import { SourceCode } from "eslint"; ${body}`,
      "a.cjs": `const { ${names} } = require("ale-keg/rules"), { SourceCode } = require("eslint"); ${body}`,
    });
    for (const file of ["a.mjs", "a.cjs"]) {
      assert.equal(succeed(repository, node, [path.join(root, file)]), "true true\n");
    }
  });

  test(
    `the page's code runs on ESLint ${toolchain.major}`,
    fullTier({ except: toolchain.major === 10 }),
    () => {
      const files = { ...pageFiles, "hooks.js": hooks };
      const tests = Object.keys(files).filter((file) => file.includes(".test."));
      if (toolchain.major === 8) {
        for (const file of tests)
          files[file] = files[file].replace("languageOptions:", "parserOptions:");
      }
      files["eslint.config.mjs"] = `import leftovers from "./eslint-rules/no-leftovers.mjs";
      ${files["eslint.config.mjs"].replace("export default [", `$& { plugins: { more: { rules: { leftovers } } }, rules: { "more/leftovers": 2 } },`)}`;
      files["hooks.js"] += "console.log(); debugger;\n";
      const root = consumer(toolchain, files);

      assert.match(
        succeed(root, node, [tsx, "--test", "--test-reporter=tap", ...tests]),
        /^# pass 7$/m,
      );
      const { output, messages } = lint(root, "--fix-dry-run", "hooks.js");
      assert.deepEqual(
        output
          .split("\n")
          .map((line) => line.includes("async"))
          .slice(0, 4),
        [true, true, true, false],
      );
      assert.deepEqual(
        messages.map(({ message }) => message),
        ["Unexpected console statement.", "Unexpected 'debugger' statement. Set a breakpoint."],
      );
    },
  );
}

test("the page's selector finds what the page says", () => {
  const found = [];
  traverse(hooks).get(page.match(/keg query '(.*)'/)[1], (node) =>
    found.push(node.parent.parent.id.name),
  );
  assert.deepEqual(found, ["a", "b", "d"]);
});

test("importing loads only the library and eslint-utils; keg's ESLint is the last resort", () => {
  const root = temporaryDirectory();
  install(root, tarball);
  const script = `const { traverse } = require("ale-keg/rules");
    console.log(Object.keys(require.cache).join("\\n"));
    traverse("a").visitAll(() => console.log("visited"));`;
  const lines = succeed(root, node, ["-e", script]).trim().split("\n");
  const others = lines.filter(
    (line) => !/ale-keg\/lib\/|eslint-utils|eslint-visitor-keys/.test(line),
  );
  assert.deepEqual(others, ["visited"]);
});

const typescriptEslintConsumer = `
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { filterReports, getMethodKind, getStaticName, joinReports, mapReports, traverse } from "ale-keg/rules";

type Typed = TSESLint.RuleModule<"bad", [{ max: number }]>;
declare const typed: Typed;
export const filtered: Typed = filterReports(typed, ({ node }, { options, sourceCode }) => {
  // @ts-expect-error The options keep their type.
  options[0].min;
  return node?.type === "TSAnyKeyword" && sourceCode.getText(node.parent).length > options[0].max;
});
export const mapped: Typed = mapReports(typed, (problem) => ({
  ...problem,
  fix: (fixer) => (problem.node ? fixer.remove(problem.node) : null),
}));
export const joined: TSESLint.RuleModule<string, unknown[]> = joinReports([typed, filtered]);
traverse<TSESTree.Node, TSESLint.RuleContext<string, []>>("").get("Property", (node, context) => {
  const property: TSESTree.Property = node;
  context.sourceCode.getScope(property);
  getStaticName(node)?.length ?? getMethodKind(node.value);
});
`;

const eslintConsumer = `
import type { ESLint, Rule } from "eslint";
import type { TSESLint } from "@typescript-eslint/utils";
import { filterReports, joinReports, mapReports, traverse } from "ale-keg/rules";

declare const rule: Rule.RuleModule;
declare const typed: TSESLint.RuleModule<"bad", []>;
export const rules: Rule.RuleModule[] = [
  filterReports(rule, ({ node }, { sourceCode }) => node?.type === "Identifier" && node.name === sourceCode.getText(node.parent)),
  // @ts-expect-error A problem has no such field.
  filterReports(rule, (problem) => problem.text),
  mapReports(rule, (problem) => ({ ...problem, fix: (fixer) => fixer.removeRange([0, 1]) })),
  mapReports(joinReports([rule, typed]), (problem) => ({ ...problem, node: problem.node?.parent })),
  joinReports([rule, typed]),
];
export const plugin: ESLint.Plugin = { rules: { joined: joinReports(rules) } };
const code = traverse("", { sourceType: "script" });
code.get("CallExpression", (node) => node.arguments.length, (node, context) => context.sourceCode.getText(node.callee));
code.first("CallExpression > *", ["name", "a"], (node) => node.parent);
// @ts-expect-error A call has no name.
code.get("CallExpression", { callee: {} }, (node) => node.name);
code.visitAll({ Identifier: (node) => node.name, "A > B": (node: Rule.Node) => node }, (program) => program.body);
code.runRuleCode((context) => ({ Identifier: (node) => context.report({ node, message: node.name }) }));
code.runRuleCode(rule);
`;

for (const toolchain of toolchains) {
  test(
    `the types suit a consumer with ESLint ${toolchain.major}`,
    fullTier({ except: toolchain.major === 10 }),
    () => {
      const root = consumer(toolchain, { "typed.cts": typescriptEslintConsumer });
      link(root, toolchain.modules, ["@typescript-eslint/utils"]);
      const files = ["typed.cts"];
      // ESLint 8 has no types of its own.
      if (toolchain.major > 8) {
        link(root, path.join(repository, "node_modules"), ["@types/node"]);
        write(root, { "plain.mts": eslintConsumer, ...pageFiles });
        const pageCode = ["async-load.test.mts", "names.test.mts"].map(
          (file) => `eslint-rules/${file}`,
        );
        files.push("plain.mts", ...pageCode, ...newRule("fresh", root).files);
      }
      const options = [
        "--strict",
        "--module",
        "node16",
        "--lib",
        "es2023",
        "--allowJs",
        "--noEmit",
      ];
      succeed(root, node, [tsc, ...options, "--skipLibCheck", ...files]);
    },
  );
}
