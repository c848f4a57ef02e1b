import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { filterReports, joinReports, mapReports } from "../../src/rules/index.js";
import { toolchains } from "./project.js";
import { fullTier } from "../support/tiers.js";

for (const toolchain of toolchains) {
  describe(
    `composing on ESLint ${toolchain.major}`,
    fullTier({ except: toolchain.major !== 9 }),
    () => {
      const eslint = toolchain.require("eslint");
      const { builtinRules, FlatRuleTester } = toolchain.require("eslint/use-at-your-own-risk");
      const { parser, plugin } = toolchain.require("typescript-eslint");
      const RuleTester = FlatRuleTester ?? eslint.RuleTester;
      const core = (name) => builtinRules.get(name);
      const check = (rule, { valid = [], invalid = [] }, languageOptions = {}) =>
        new RuleTester({ languageOptions }).run("composed", rule, { valid, invalid });
      const verify = (rule, code, ...options) =>
        new eslint.Linter({ configType: "flat" }).verify(code, {
          plugins: { local: { rules: { rule } } },
          rules: { "local/rule": ["error", ...options] },
        });
      const texts = (...args) => verify(...args).map(({ message }) => message);
      const onProgram = (meta, report) => ({
        meta,
        create: (context) => ({ Program: (node) => report(context, node) }),
      });

      test("a filtered core rule keeps its fix, message id, options and schema", () => {
        const rule = filterReports(core("quotes"), ({ node }) => node.value !== "keep");
        check(rule, {
          valid: ["x = 'keep'", { code: "x = 'a'", options: ["single"] }],
          invalid: [
            {
              code: "f('keep', 'a')",
              output: "f('keep', \"a\")",
              errors: [{ messageId: "wrongQuotes", column: 11 }],
            },
          ],
        });
        assert.throws(() => verify(rule, "", "sideways"), /sideways/);
      });

      test("a filtered and mapped typescript-eslint rule keeps its suggestions", () => {
        const filtered = filterReports(
          plugin.rules["no-explicit-any"],
          ({ node }) => node.parent.type !== "TSArrayType",
        );
        const suggestions = [
          { messageId: "suggestUnknown", output: "let a: unknown" },
          { messageId: "suggestNever", output: "let a: never" },
        ];
        const invalid = [
          { code: "let a: any", errors: [{ messageId: "unexpectedAny", suggestions }] },
        ];
        const rule = mapReports(filtered, (problem) => problem);
        check(rule, { valid: ["let a: any[]"], invalid }, { parser });
      });

      test("a callback gets the problem and the metadata", () => {
        let seen;
        const rule = filterReports(core("quotes"), (...args) => (seen = args));
        const file = { code: 'x = "a"', filename: "a.js", settings: { n: 1 }, options: ["single"] };
        check(rule, { invalid: [{ ...file, output: "x = 'a'", errors: 1 }] });
        const [{ node, message, messageId, data, loc, fix }, metadata] = seen;
        assert.deepEqual(
          [node.value, message, messageId, data, loc.start.column, typeof fix],
          [
            "a",
            "Strings must use singlequote.",
            "wrongQuotes",
            { description: "singlequote" },
            4,
            "function",
          ],
        );
        const { sourceCode, ...rest } = metadata;
        assert.deepEqual({ code: sourceCode.text, ...rest }, file);
      });

      test("whichever of text, id, data and node a mapping changes takes effect", () => {
        const mapped = (iteratee) => {
          const [{ message, messageId, column }] = verify(
            mapReports(core("no-undef"), iteratee),
            "1 + a",
          );
          return [message, messageId, column];
        };
        assert.deepEqual(
          mapped((p) => ({ ...p, message: "No {{name}}." })),
          ["No a.", undefined, 5],
        );
        assert.deepEqual(
          mapped((p) => Object.assign(p, { message: "No." })),
          ["No.", undefined, 5],
        );
        assert.deepEqual(
          mapped((p) => ({ ...p, data: { name: "b" } })),
          ["'b' is not defined.", "undef", 5],
        );
        assert.deepEqual(
          mapped((p) => ({ ...p, node: p.node.parent })),
          ["'a' is not defined.", "undef", 1],
        );
        assert.throws(() => mapped(() => undefined), /use filterReports/);
      });

      test("old rules compose: bare functions, positional reports, a location alone", () => {
        const old = (context) => ({
          Program(node) {
            context.report(node, "{{a}}", { a: "{{b}}", b: "filled twice" });
            context.report(node, { line: 1, column: 2 }, "placed");
            context.report({ loc: { line: 1, column: 3 }, message: "no node" });
          },
        });
        const messages = verify(joinReports([mapReports(old, (problem) => problem)]), "abcd");
        assert.deepEqual(
          messages.map(({ message, column }) => `${column} ${message}`),
          ["1 {{b}}", "3 placed", "4 no node"],
        );
        assert.throws(
          () => filterReports(core("no-such-rule"), Boolean),
          /Expected an ESLint rule/,
        );
      });

      test("joined rules share a listener and a message id", () => {
        const rule = joinReports([core("no-alert"), core("no-eval"), core("no-debugger")]);
        const errors = ["unexpected", "unexpected2", "unexpected3"].map((messageId) => ({
          messageId,
        }));
        const code = "alert(1); eval(a); debugger";
        check(rule, { invalid: [{ code, errors }] });
        const alone = ["no-alert", "no-eval", "no-debugger"].flatMap((id) => texts(core(id), code));
        assert.deepEqual(texts(rule, code), alone);
        const twice = joinReports([core("no-debugger"), core("no-debugger")]);
        check(twice, { invalid: [{ code: "debugger", errors: [errors[0], errors[0]] }] });
      });

      test("joined core and typescript-eslint rules keep fixes and code path events", () => {
        const rule = joinReports([
          core("no-unreachable"),
          core("no-useless-return"),
          plugin.rules["array-type"],
        ]);
        const invalid = {
          code: "let a: Array<B>; function f() { throw a; g(); } function g() { f(); return; }",
          output: "let a: B[]; function f() { throw a; g(); } function g() { f();  }",
          errors: ["errorStringArray", "unreachableCode", "unnecessaryReturn"].map((messageId) => ({
            messageId,
          })),
        };
        const valid = [{ code: "let a: Array<B>", options: [{ default: "generic" }] }];
        check(rule, { valid, invalid: [invalid] }, { parser });
      });

      test("the ids of suggestions don't clash, nor take an id that a later rule owns", () => {
        const suggesting = (messageId, text) =>
          onProgram({ hasSuggestions: true, messages: { [messageId]: text } }, (context, node) => {
            const fix = (fixer) => fixer.remove(node);
            context.report({ node, messageId, suggest: [{ messageId, fix }] });
          });
        const rule = joinReports([
          suggesting("m", "A"),
          suggesting("m", "B"),
          suggesting("m2", "C"),
        ]);
        assert.deepEqual(
          verify(rule, "a").map((m) => [m.messageId, m.message, m.suggestions[0].desc].join()),
          ["m,A,A", "m3,B,B", "m2,C,C"],
        );
      });

      test("each joined rule gets the shared options over its own defaults", () => {
        const echo = (schema, defaultOptions) =>
          onProgram({ schema, defaultOptions }, (context, node) =>
            context.report({ node, message: JSON.stringify(context.options) }),
          );
        const schema = [{ type: "object" }];
        const rule = joinReports([
          echo(schema, [{ a: { b: 1 } }]),
          echo(schema, [{ d: 2 }]),
          echo([], ["own"]),
        ]);
        assert.deepEqual(texts(rule, "a"), ['[{"a":{"b":1}}]', '[{"d":2}]', '["own"]']);
        assert.deepEqual(texts(rule, "a", { a: { c: 3 } }), [
          '[{"a":{"b":1,"c":3}}]',
          '[{"d":2,"a":{"c":3}}]',
          '["own"]',
        ]);
        assert.deepEqual(texts(joinReports([echo([], ["own"])]), "a"), ['["own"]']);
      });

      test("options must suit the schema of every joined rule, references included", () => {
        const needsDefault = onProgram(
          { schema: [{ type: "object", required: ["default"] }] },
          () => {},
        );
        const rule = joinReports([needsDefault, plugin.rules["array-type"]]);
        assert.match(JSON.stringify(plugin.rules["array-type"].meta.schema), /\$ref/);
        check(rule, { valid: [{ code: "a", options: [{ default: "generic" }] }] });
        assert.throws(() => verify(rule, "a", { default: "sideways" }), /allowed values/);
        assert.throws(() => verify(rule, "a", { readonly: "array" }), /required property/);
      });

      test("wrapping changes nothing about any core rule", () => {
        const code =
          "var a = 1, b\nfunction f(x, x2) { if (x == null) return 'a' + x; else { debugger } }\nfor (;;) new f(`t`, {a: a, 'b': function () {}})";
        const results = (wrap) => {
          const rules = Object.fromEntries([...builtinRules].map(([id, rule]) => [id, wrap(rule)]));
          return new eslint.Linter({ configType: "flat" }).verify(code, {
            plugins: { local: { rules } },
            rules: Object.fromEntries(Object.keys(rules).map((id) => [`local/${id}`, "error"])),
          });
        };
        const expected = results((rule) => rule);
        assert.ok(expected.length > 20);
        const wrap = (rule) =>
          joinReports([
            filterReports(
              mapReports(rule, (p) => p),
              () => true,
            ),
          ]);
        assert.deepEqual(results(wrap), expected);
      });
    },
  );
}
