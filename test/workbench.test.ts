// `keg doctor`, `keg ast`, `keg query` and `keg new-rule`, and the profile behind :KegProfile.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject, flat } from "./support/project";
import { fullTier } from "./support/tiers";

const CONFIG = `module.exports = [
  { ignores: ["tmp/", "gen/"] },
  { files: ["**/*.ts"], languageOptions: { parser: require("typescript-eslint").parser } },
  { files: ["**/*.vue"], languageOptions: { parser: require("vue-eslint-parser") } },
  { files: ["**/*.json"], ignores: ["package.json"], language: "json/json",
    plugins: { json: require("@eslint/json").default } },
];`;

test("keg ast prints the tree of each file's own parser", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": CONFIG,
    "a.js": '\uFEFF"é";\r\nf(a.b);\r\n',
    "a.ts": "let a: string;\n",
    "a.vue": '<template><p v-if="shown" /></template>\n',
    "a.json": '{"a": 1}',
    "broken.js": "\nf(",
    "gen/a.js": "",
  });
  const ast = (...args) => project.bin("keg", ["ast", ...args]);

  assert.equal(
    (await ast("a.js", "--at", "2:4")).stdout,
    `Program sourceType="module"  1:1
  body[1]: ExpressionStatement  2:1
    expression: CallExpression  2:1
      arguments[0]: MemberExpression  2:3
        object: Identifier name="a"  2:3
        property: Identifier name="b"  2:5
`,
  );
  assert.deepEqual(JSON.parse((await ast("a.js", "--at", "2:5", "--json")).stdout), {
    type: "Identifier",
    key: "property",
    range: [10, 11],
    attributes: { name: "b" },
    children: [],
  });
  assert.match((await ast("a.ts")).stdout, /typeAnnotation: TSStringKeyword {2}1:8/);
  assert.match(
    (await ast("a.vue", "--at", "1:20")).stdout,
    /VAttribute[^]*name="shown" {2}1:20\n$/,
  );
  assert.match((await ast("a.json")).stdout, /value: Number value=1 {2}1:7/);

  for (const [args, reason] of [
    [["broken.js"], /2:3: Parsing error/],
    [["gen/a.js"], /ignored/],
    [["absent.js"], /Cannot read absent\.js/],
    [["a.js", "--at", "9:1"], /No node is at 9:1/],
    [["a.js", "--at", "x"], /Usage/],
  ]) {
    const { code, stdout, stderr } = await ast(...args);
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, reason);
  }
});

test("each node's selector finds that node", async (t) => {
  const text = `import a from "b\\"c"; class K { #p = -1; get [q]() { return a?.b["\\n"](\`t\`, /r/, 1.5, null, 2n); } }`;
  const project = createProject(t, { "eslint.config.js": flat({}), "a.js": text });
  const { rows } = (await project.request({ command: "ast", file: "a.js", text })).result;
  assert.ok(rows.length > 20);
  for (const { selector, col } of rows) {
    const { result } = await project.request({
      command: "query",
      selector,
      paths: [project.path("a.js")],
    });
    assert.ok(
      result.items.some((item) => item.col === col),
      selector,
    );
  }
});

test("keg query finds what a rule with that selector would, and respects ignores", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": CONFIG,
    "src/a.js": '"語"; alert(\n1);\nother(alert);\n',
    "src/b.ts": "alert(2 as number);\n",
    "src/c.vue": '<template><p @click="alert(3)" /></template>\n',
    "src/notes.md": "alert(4)\n",
    "gen/d.js": "alert(5)\n",
  });
  const query = (...args) => project.bin("keg", ["query", ...args]);

  assert.deepEqual(await query('CallExpression[callee.name="alert"]:exit', "src", "gen"), {
    code: 0,
    stdout: "src/a.js:1:8: alert(\nsrc/b.ts:1:1: alert(2 as number)\nsrc/c.vue:1:22: alert(3)\n",
    stderr: "",
  });
  assert.equal((await query("Identifier.arguments", "src/a.js")).stdout, "src/a.js:3:7: alert\n");

  project.write("src/broken.js", "f(");
  const partial = await query("TSAsExpression", "src");
  assert.deepEqual([partial.code, partial.stdout], [2, "src/b.ts:1:7: 2 as number\n"]);
  assert.match(partial.stderr, /broken\.js: 1:3: Parsing error/);

  const bad = await query("Call[a=]", "src");
  assert.deepEqual([bad.code, bad.stdout], [2, ""]);
  assert.match(bad.stderr, /\n {2}Call\[a=\]\n {9}\^/);
});

test("keg new-rule says what it made, and overwrites nothing", async (t) => {
  const project = createProject(t, { "eslint.config.js": flat({}) });
  const first = await project.bin("keg", ["new-rule", "no-alert"]);
  const [, rule] = /^Created (.*)/.exec(first.stdout);
  project.write(rule, "mine");
  assert.equal((await project.bin("keg", ["new-rule", "no-alert"])).code, 2);
  assert.equal(project.read(rule), "mine");
});

for (const tools of ["current", "eslint9", "eslint8"]) {
  test(
    `keg doctor names the line that ignores a file, and ast works, with ${tools}`,
    fullTier({ except: tools !== "eslint9" }),
    async (t) => {
      const project = createProject(
        t,
        {
          "eslint.config.js":
            'module.exports = [\n{ ignores: ["tmp/",\n"gen/"] },\n{ rules: { semi: 2 } }];',
          "a.js": "f()\n",
        },
        tools,
      );
      assert.match(
        (await project.bin("keg", ["doctor", "gen/a.js"])).stdout,
        /Ignored by "gen\/" in .*config\.js:3/,
      );
      const { code, stdout } = await project.bin("keg", ["doctor", "a.js"]);
      assert.equal(code, 0);
      assert.match(stdout, /It finds 1 problem[^]*No Prettier config/);
      assert.match(
        (await project.bin("keg", ["ast", "a.js"])).stdout,
        /callee: Identifier name="f"/,
      );

      const { result } = await project.request({ command: "profile", file: "a.js", text: "f()\n" });
      assert.match(
        result.parts.map(({ name }) => name).join(),
        tools === "eslint8" ? /before 9/ : /semi/,
      );
    },
  );
}

test("keg doctor tells eslintrc's ignore line, and fails with advice on a broken config", async (t) => {
  const project = createProject(t, { ".eslintrc.json": {}, ".eslintignore": "\ngen/" }, "eslint8");
  assert.match((await project.bin("keg", ["doctor", "gen/a.js"])).stdout, /\.eslintignore:2/);
  project.write(".eslintrc.json", { plugins: ["absent"] });
  const { code, stdout } = await project.bin("keg", ["doctor"]);
  assert.equal(code, 1);
  assert.match(stdout, /ERROR .*absent[^]*Install the project's packages/);
});

test("a profile sets types apart from parsing", async (t) => {
  const project = createProject(t, {
    "tsconfig.json": {},
    "a.ts": "export const a = 1;\n",
    "eslint.config.js": `const ts = require("typescript-eslint");
      module.exports = [ts.configs.base, { files: ["*.ts"], rules: { "@typescript-eslint/no-floating-promises": 2 },
        languageOptions: { parserOptions: { projectService: true } } }];`,
  });
  const { result } = await project.request({
    command: "profile",
    file: "a.ts",
    text: "Promise.resolve();\n",
  });
  const names = result.parts.filter(({ milliseconds }) => milliseconds > 0).map(({ name }) => name);
  for (const name of ["(types)", "(parsing)", "@typescript-eslint/no-floating-promises"]) {
    assert.ok(names.includes(name), `${name} in ${names}`);
  }
});
