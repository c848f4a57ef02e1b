// Faulty files of each kind. A list holds the text on disk, and then texts that an editor might send.

const SCRIPT = `/* eslint-disable no-alert */
import fs from "fs";
import { z, used, missing } from "./library.js";
import unused from "./nowhere.js";
import "left-pad";
// TODO: see http://example.com
/**
 * adds
 * @param {Object} b
 * @returns {import("nowhere").Sum}
 */
export function add(a, b) {
	var err = new Buffer(a), list = [3, 1, 2].sort();
  if (a == null) { return } else if (!!b) process.exit(1)
  list.forEach((x) => console.log(x, 'x' + "y"));
  for (let i = 0; i < list.length; i++) eval(list[i]);
  if (list.indexOf(a) !== -1) fs.readFileSync(a);
  return /(a+)+[0-9a-zA-Z_]{1,}\\1|[aa]/g.test(b) ? Math.pow(a, 2) : { b: z, a: used, err, missing };
}
/// to-function
"a".shout();
const twice = (a) => a * 2;
export default class extends Error { get a() { return this._a } }
export const later = new Promise((a, b) => { a(twice(1)); b() }).then(function (x) { x });
`;

export const scripts = {
  "src/script.js": [SCRIPT, SCRIPT.replace("a == null", "typeof a === 'undefined'") + "debugger\n"],
  "src/library.js": `import "./script.js";\nexport const used = 1, z = 2, spare = 3;\n`,
};

export const imports = {
  ".eslintrc.json": "{}",
  "src/user.js": [`import { once } from "./once.js";\nonce();\n`, "export {};\n"],
  "src/once.js": "export function once() {}\n",
};

export const callbacks = {
  "src/callback.js": "export default (a, next) => a.then(() => next());\n",
  "src/allowed.js": `/* eslint promise/no-callback-in-promise: [2, { exceptions: ["next"] }] */
export default (a, next) => a.then(() => next());\n`,
};

const compilerOptions = { strict: true, allowJs: true, noEmit: true, lib: ["es2020"], types: [] };
export const tsconfig = { "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }) };

export const typed = {
  ...tsconfig,
  "src/typed.ts": `enum Size { Small, Large = 0 }
interface Shape { size: Size; draw(): void }
export class Box implements Shape {
  size = Size.Small;
  private label: any;
  constructor(public names: Array<string>) {}
  async draw() { Promise.resolve(this.label!.x); if (this.names) return <string>this.names[0] || 1 }
}
`,
};

export const tests = {
  "src/a.test.js": `import { render, screen, fireEvent } from "@testing-library/react";
import { describe, it, expect } from "vitest";
describe.only("A", () => {
  it("works", () => {});
  it("works", async () => {
    const view = render(1);
    screen.debug();
    await fireEvent.click(view.container.querySelector("a"));
    if (view) expect(screen.getByRole("a").disabled).toBe(true);
  });
});
`,
  "src/b.test.js": `describe("B", function () {
  it.only("works", () => { cy.wait(500); expect(1).toEqual(1) });
  test.skip("waits", async ({ page }) => { await page.waitForTimeout(5); page.pause() });
});
`,
  "src/ava.test.js": `import test from "ava";\ntest.only("a", (t) => { t.is(1) });\ntest("a", (t) => {});\n`,
  "src/node.test.js": `import test from "node:test";\ntest.only("a", () => {});\ntest("a", () => {});\n`,
  "src/a.stories.js": `export default { title: "a|b" };\nexport const plain_one = { name: "Plain One" };\n`,
  "src/query.js": `import { useQuery } from "@tanstack/react-query";
export function useItem(id) {
  const { data, ...rest } = useQuery({ queryKey: ["item"], queryFn: () => fetch(id) });
  return process.client && [data, rest];
}
`,
};

const COMPONENT = `import React, { useEffect, useRef, useState } from "react";
import ReactDOM from "react-dom";
export const helper = () => 1;
export default function Page(props) {
  const ref = useRef(0);
  if (props.a) useState(ref.current);
  useEffect(() => { props.load() }, []);
  return <div onClick={() => 1} class='a' className="p-4 flex mine p-2"><img src="a.png" /><a href="/">{[1].map((x) => <b>{x}</b>)}</a></div>;
}
ReactDOM.render(<Page b a={true}></Page>, document.body);
`;

export const components = {
  "pages/index.jsx": [COMPONENT, COMPONENT.replace("if (props.a) ", "")],
};

export const reactInstall = (directory, version) => ({
  [`${directory}/node_modules/react/index.js`]: `exports.version = "${version}";`,
  [`${directory}/page.jsx`]: COMPONENT,
});

export const vue = {
  "src/page.vue": `<template><div v-for="a in b" v-if="a" @click="c()" v-html="d"><img src="a"><Other/></div></template>
<script>export default { name: "page", props: ["b"], data: { c: 1 }, computed: { e() { this.c = 2 } } }</script>
<style>.a { color: red }</style>
`,
};

const LEGACY_SVELTE = `<script>
  import { writable } from "svelte/store";
  let a = 1; const fixed = 1, store = writable({});
  $: literal = "a";
  $: arrow = () => a;
  $: { b = a }
  $: doubled = fixed * 2;
  $: setTimeout(() => { a = a + 1 });
  function set() { doubled = 1 }
</script>
<!-- eslint-disable-next-line svelte/no-at-debug-tags -->
{@debug a}
{#each [1] as item}{@const c = item}<button style="color: red">{@html c}{$store.x}</button>{/each}<slot />
`;

export const svelte = {
  "src/Page.svelte": [LEGACY_SVELTE, "<script>let a = $state(1); $inspect(a);</script>\n"],
};

export const unendedIgnore = {
  "src/Ignored.svelte": "<p   >a</p>\n<!-- prettier-ignore-start -->\n<p   >b</p>\n",
};

export const astro = {
  "src/page.astro": `---
const title = Astro.canonicalURL, list = [1]
---
<div set:html={title}   class={\`a \${title}\`}>{list.map((x) => <img src={x}>)}</div>
<script>var   a = 1</script>
<style>.unused {color:red}</style>
`,
};

export const angular = {
  "src/a.component.ts": `import { Component, Input } from "@angular/core";
@Component({ selector: "a", template: \`<img *ngIf="a == 1" (click)="b()">\`, inputs: ["b"] })
export class A { @Input("other") a; ngOnInit() {} }
`,
  "src/a.component.html": `<div *ngFor="let a of b" ([c])="d" (click)="e()">{{ a != 1 }}<img></div>\n`,
};

export const css = { "src/a.css": "a { colr: red !important; color: red; color: 1px }\n#b {}\n" };
export const json = { "src/a.json": `{"b": 1, "a": [1e999,2], "b": {"": 1}}\n` };
export const yaml = { "src/a.yaml": `b:   'x'\na: {c: 1,   d: }\n` };
export const toml = { "src/a.toml": `b=1\n[a]\n  "c" = [1,2]\n` };
export const xml = { "src/a.xml": `<a   b="1"><c/></a>` };
export const html = {
  "src/a.html": `<html><body><img id=a><p id="a" style="">x</p></body></html>\n`,
};
export const markdown = {
  "src/a.md": "# A\n### A\n# A\n\n[b][c] ![](d) <b>e</b>\n\n```\nf\n```\n\n```js\nvar   g\n```\n",
};
export const manifest = {
  "src/package.json": `{\n  "version": "1",\n  "dependencies": {\n    "b": "*",\n    "a": "latest"\n  },\n  "name": "A"\n}\n`,
};

// These are as Prettier alone prints them, so that any change is a plugin's.
export const unsortedJson = { "src/a.json": `{ "b": 1, "a": 2 }\n` };
export const unsortedImports = {
  "src/a.ts": `import { z, y } from "./z";\nimport b from "b";\n\nexport default [z, y, b];\n`,
  "src/b.ts": `import b from "b";\nimport a from "a";\n\nexport default [a, b];\n`,
};
export const unsortedClasses = {
  "src/a.jsx": `<a className="[top:0] [left:0] [&_b]:p-1 [&_a]:p-1 p-4 flex" />;\n`,
  "src/b.jsx": `<a className="[left:0] [top:0] [&_a]:p-1 [&_b]:p-1 p-4 flex" />;\n`,
};

export const tailwindProject = {
  "tailwind.config.js": "export default { content: [] };\n",
  "mine.css": ".mine {}\n",
  "pages/other.jsx": `/* eslint tailwindcss/no-custom-classname: [2, { cssFiles: [] }] */
export default <a className="mine" />;\n`,
};
