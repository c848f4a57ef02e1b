import assert from "node:assert/strict";
import { test } from "node:test";
import { parser } from "typescript-eslint";
import { getMethodKind, getStaticName, traverse } from "../../src/rules/index.js";

const typescript = { parser };

function each(code, selector, describe, config) {
  const results = [];
  traverse(code, config).get(selector, (node) => results.push(describe(node)));
  return results;
}

for (const [name, config] of [
  ["espree", {}],
  ["typescript-eslint", typescript],
]) {
  test(`static names, with ${name}`, () => {
    const names = (code, selector) => each(code, selector, getStaticName, config);
    assert.deepEqual(
      names(
        "a.b; a?.b; a['b']; a[`b`]; a[0x10]; a[1n]; a['']; a[b]; a[`${b}`]; a[Symbol.iterator]; f()",
        "ExpressionStatement > *",
      ),
      ["b", "b", "b", "b", "16", "1", "", null, null, null, null],
    );
    assert.deepEqual(
      names("x = { a, 'b': 1, 1e3: 1, ['c']() {}, [d]: 1, ...e }", "ObjectExpression > *"),
      ["a", "b", "1000", "c", null, null],
    );
    assert.deepEqual(
      names(
        "class A { #a; static b() { this.#a } [c] = 1; static {} }",
        "ClassBody > *, MemberExpression",
      ),
      ["#a", "b", "#a", null, null],
    );
  });

  test(`method kinds, from the member or its function, with ${name}`, () => {
    const code = `x = { a() {}, get b() {}, set b(v) {}, c: function () {}, d: () => {} };
      class A { constructor() {} static async *a() {} get #b() {} c = function () {} }`;
    const kinds = ["method", "get", "set", null, null, "constructor", "method", "get", null];
    assert.deepEqual(each(code, "Property, ClassBody > *", getMethodKind, config), kinds);
    assert.deepEqual(each(code, ":function", getMethodKind, config), kinds);
    const asKey = each("x = { [function () {}]() {} }", ":function", getMethodKind, config);
    assert.deepEqual(asKey, [null, "method"]);
  });
}

test("TypeScript's own members have names and kinds", () => {
  const code = `interface I { a(): void; get b(): 1; "c": () => void }
    abstract class A { abstract d(): void; abstract e: 1; accessor f = () => {} }`;
  const describe = (node) => `${getStaticName(node)} ${getMethodKind(node)}`;
  assert.deepEqual(each(code, "TSInterfaceBody > *, ClassBody > *", describe, typescript), [
    "a method",
    "b get",
    "c null",
    "d method",
    "e null",
    "f null",
  ]);
});
