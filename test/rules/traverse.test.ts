import assert from "node:assert/strict";
import { createRequire } from "node:module";
import path from "node:path";
import { describe, test } from "node:test";
import * as library from "../../src/rules/index.js";
import { createProject, link, toolchains } from "./project.js";
import { fullTier } from "../support/tiers.js";

for (const toolchain of toolchains) {
  describe(
    `traversing on ESLint ${toolchain.major}`,
    fullTier({ except: toolchain.major !== 9 }),
    () => {
      // traverse takes the ESLint of the file that calls it, so call it from inside the project.
      const root = createProject(toolchain, {
        "call.cjs": "module.exports = (callee) => (...args) => callee(...args);",
      });
      link(root, toolchain.modules, ["@typescript-eslint/parser"]);
      const traverse = createRequire(path.join(root, "index.js"))("./call.cjs")(library.traverse);
      const texts = (traverser, method, ...args) => {
        const found = [];
        traverser[method](...args, (node, context) => found.push(context.sourceCode.getText(node)));
        return found;
      };

      test("nodes come from the caller's ESLint, with parents, scope and settings", () => {
        const seen = [];
        const config = { globals: { g: "readonly" }, settings: { n: 1 } };
        traverse("function f(p) { return g; }", config).get("ReturnStatement", (node, context) => {
          const [reference] = context.sourceCode.getScope(node).references;
          seen.push(node.parent.parent.id.name, reference.resolved.scope.type, context.settings.n);
          seen.push(context.sourceCode instanceof toolchain.require("eslint").SourceCode);
        });
        assert.deepEqual(seen, ["f", "global", 1, true]);
      });

      test("every kind of filter, and selectors", () => {
        const calls = traverse("f(); g(x); h(y, x)");
        const get = (filter) => texts(calls, "get", "CallExpression", filter);
        assert.deepEqual(
          get((node) => node.arguments.length === 1),
          ["g(x)"],
        );
        assert.deepEqual(get("arguments.length"), ["g(x)", "h(y, x)"]);
        assert.deepEqual(get("arguments[1].name"), ["h(y, x)"]);
        assert.deepEqual(get(["arguments.length", 0]), ["f()"]);
        assert.deepEqual(get(["callee", { name: "h" }]), ["h(y, x)"]);
        assert.deepEqual(get({ callee: { name: "g" } }), ["g(x)"]);
        assert.deepEqual(get({ arguments: [{ name: "x" }] }), ["g(x)", "h(y, x)"]);
        assert.deepEqual(get({ arguments: [{}, { name: "y" }] }), ["h(y, x)"]);
        assert.deepEqual(texts(calls, "get", "[callee.name=/[fh]/] > .callee"), ["f", "h"]);
        assert.deepEqual(texts(calls, "first", "CallExpression", "arguments.0"), ["g(x)"]);
        assert.throws(() => get(1), /A filter is/);
        assert.throws(() => calls.get("Program"), /a callback/);
      });

      test("visitAll runs the visitors and then the callback", () => {
        const order = [];
        const visitors = {
          Identifier: ({ name }) => order.push(name),
          "Program:exit": () => order.push("exit"),
        };
        traverse("a; b").visitAll(visitors, ({ type }) => order.push(type));
        assert.deepEqual(order, ["a", "b", "exit", "Program"]);
        assert.deepEqual(texts(traverse(""), "visitAll"), [""]);
      });

      test("runRuleCode takes a function or a rule, and returns its messages", () => {
        const [{ fix }] = traverse("ab").runRuleCode((context) => ({
          Identifier: (node) => context.report({ node, message: "m", fix: (f) => f.remove(node) }),
        }));
        assert.deepEqual(fix, { range: [0, 2], text: "" });
        const rule = toolchain.require("eslint/use-at-your-own-risk").builtinRules.get("no-var");
        const messages = traverse("var a; // eslint-disable-line semi").runRuleCode(rule);
        assert.deepEqual(
          messages.map(({ messageId }) => messageId),
          ["unexpectedVar"],
        );
      });

      test("parsers and their options, in flat, eslintrc and short form", () => {
        const name = "@typescript-eslint/parser";
        const parser = toolchain.require(name);
        for (const config of [{ parser: name }, { parser }, { languageOptions: { parser } }]) {
          assert.deepEqual(texts(traverse("let a: B", config), "get", "TSTypeReference"), ["B"]);
        }
        for (const filename of ["a.tsx", path.join(root, "a.tsx")]) {
          assert.deepEqual(texts(traverse("<a />", { parser, filename }), "get", "JSXElement"), [
            "<a />",
          ]);
        }
        const script = { sourceType: "script", ecmaFeatures: { jsx: true } };
        for (const config of [script, { parserOptions: script }]) {
          assert.deepEqual(texts(traverse("with (a) <b />", config), "get", "JSXElement"), [
            "<b />",
          ]);
        }
      });

      test("nothing fails silently", () => {
        assert.throws(() => traverse("a b").visitAll(() => {}), /^SyntaxError: 1:3: Parsing error/);
        assert.throws(() => traverse("a").get("Identifier", () => assert.fail("mine")), /mine/);
        assert.throws(() => traverse("a", { rules: {} }), /cannot have rules/);
        assert.throws(() => traverse(undefined), /must be a string/);
      });
    },
  );
}
