import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject } from "../support/project";
import { Client, UTF8, at } from "./client";

const CONFIG = `const create = (context) => ({
  TemplateLiteral: (node) => context.report({ node, message: "Join.", fix: (f) => f.replaceText(node, "1") }),
});
const own = { rules: { join: { meta: { fixable: "code" }, create } } };
module.exports = [
  { rules: { semi: 2, "no-var": 2, "prefer-const": 2, eqeqeq: 2, "no-useless-escape": 2 } },
  { files: ["joined.js"], plugins: { own }, rules: { "own/join": 2 } },
  { files: ["ends.js"], rules: { curly: 2, "no-multiple-empty-lines": [2, { max: 0 }] } },
  { files: ["dos.js"], rules: { "linebreak-style": [2, "windows"], "unicode-bom": [2, "always"] } },
];`;
const FIX_ALL = "Fix all auto-fixable problems";

test("code actions, hover and formatting", async (t) => {
  const project = createProject(t, { "eslint.config.js": CONFIG, ".prettierrc": "{}" });
  const client = await Client.start(project, {
    initializationOptions: { noFix: ["prefer-const"] },
  });
  const ale = await Client.start(project, { initializationOptions: { ale: true } });
  ale.countsBytes = true;

  await t.test("fix one problem, its rule or all, or disable the rule", async () => {
    await client.open("a.js", "f()\ng()\nvar a;\n");
    assert.deepEqual(Object.entries(await client.actions("a.js", at(0, 0))), [
      ["Fix: Missing semicolon. (semi)", "f();\ng()\nvar a;\n"],
      ["Fix all semi problems", "f();\ng();\nvar a;\n"],
      [FIX_ALL, "f();\ng();\nlet a;\n"],
      ["Disable semi for this line", "// eslint-disable-next-line semi\nf()\ng()\nvar a;\n"],
      ["Disable semi for this file", "/* eslint-disable semi */\nf()\ng()\nvar a;\n"],
    ]);
  });

  await t.test("put the nearest problem first, and offer nothing on a clean line", async () => {
    await client.open("a.js", "var a; f()\ng();\n");
    const first = async (position) => Object.keys(await client.actions("a.js", position))[0];
    assert.match(await first(at(0, 1)), /no-var/);
    assert.match(await first(at(0, 9)), /semi/);
    assert.equal(await first(at(1, 0)), undefined);
  });

  await t.test("offer nothing that changes a conflict marker", async () => {
    await client.open("joined.js", "`\n>>>>>>> topic\n`;\n");
    const titles = Object.keys(await client.actions("joined.js", at(0, 0)));
    assert.deepEqual(titles, ["Disable own/join for this line", "Disable own/join for this file"]);
  });

  await t.test("offer each suggestion", async () => {
    await client.open("a.js", 'f("\\d");\n');
    const texts = Object.values(await client.actions("a.js", at(0, 3)));
    assert.deepEqual(texts.slice(0, 2), ['f("d");\n', 'f("\\\\d");\n']);
  });

  await t.test("apply fixes alone on save, except those turned off", async () => {
    await client.open("a.js", 'let a = f( "\\d" )\n');
    assert.deepEqual(await client.actions("a.js", at(0, 0), ["source.organizeImports"]), {});
    for (const kind of ["source", "source.fixAll", "source.fixAll.eslint"]) {
      const actions = await client.actions("a.js", at(1, 0), [kind]);
      assert.deepEqual(actions, { [FIX_ALL]: 'let a = f( "\\d" );\n' });
    }
  });

  await t.test("land after wide characters in either encoding", async () => {
    for (const each of [client, ale, await Client.start(project, { capabilities: UTF8 })]) {
      await each.open("a.js", '"é😀\u2028"; var a;\n');
      assert.equal((await each.actions("a.js", at(0, 0)))[FIX_ALL], '"é😀\u2028"; let a;\n');
    }
  });

  await t.test("stay clear of the final newline, which ALE may have invented", async () => {
    await ale.open("ends.js", "if (a)\n  f()\n\n\n");
    const range = { start: at(1, 0), end: at(1, 0) };
    const context = { diagnostics: [], only: ["source.fixAll"] };
    const [{ edit }] = await ale.request("codeAction", "ends.js", { range, context });
    const edits = edit.changes[ale.uri("ends.js")];
    assert.equal(ale.applied("ends.js", edits), "if (a)\n  {f();}\n");
    assert.ok(edits.every(({ range }) => range.end.line < 4));
  });

  await t.test("know of the BOM and the CRs that ALE leaves out", async () => {
    project.write("dos.js", "\uFEFFf();\r\n");
    await ale.open("dos.js", "f()\n");
    assert.deepEqual(await ale.actions("dos.js", at(0, 0)), {
      "Fix: Missing semicolon. (semi)": "f();\n",
      [FIX_ALL]: "f();\n",
      "Disable semi for this line": "// eslint-disable-next-line semi\nf()\n",
      "Disable semi for this file": "/* eslint-disable semi */\nf()\n",
    });
  });

  await t.test("describe the rule under the cursor, with its link", async () => {
    await client.open("a.js", "f(a == b);\n");
    const { contents } = await client.request("hover", "a.js", { position: at(0, 4) });
    assert.match(contents.value, /^eqeqeq: Require .*\nhttps:.*eqeqeq$/);
    assert.equal(await client.request("hover", "a.js", { position: at(0, 0) }), null);
  });

  const options = { tabSize: 8, insertSpaces: false };

  await t.test("format with edits that touch only what changes", async () => {
    await client.open("a.js", 'f("😀");\ng( 1);\nh();\n');
    assert.deepEqual(await client.request("formatting", "a.js", { options }), [
      { range: { start: at(1, 2), end: at(1, 3) }, newText: "" },
    ]);
  });

  await t.test("format to exactly Prettier's text", async () => {
    for (const text of ["f(1)", "\n\n", "f('😀')\r\ng( )\r\n", "a;b;c\n\n\n", "\uFEFFf( 1 )\n"]) {
      await client.open("a.js", text);
      const edits = await client.request("formatting", "a.js", { options });
      assert.equal(client.applied("a.js", edits), await project.format("a.js", text));
    }
  });

  await t.test("format a range", async () => {
    for (const each of [client, ale]) {
      await each.open("a.js", '"😀";\nf( 1 )\ng( 2 )\n');
      const range = { start: at(1, 0), end: at(2, 0) };
      const edits = await each.request("rangeFormatting", "a.js", { range, options });
      assert.equal(each.applied("a.js", edits), '"😀";\nf(1);\ng( 2 )\n');
    }
  });

  await t.test("pass flags on, and format without a config only with a fallback", async () => {
    project.write({ "../loose/a.js": "", "../fallback.json": { semi: false } });
    const formatted = async (each) => {
      await each.open("../loose/a.js", 'f( "a" );\n');
      const edits = await each.request("formatting", "../loose/a.js", { options });
      return each.applied("../loose/a.js", edits);
    };
    const initializationOptions = {
      prettierFallbackConfig: project.path("../fallback.json"),
      prettierFlags: "--single-quote",
      eslintFlags: "--rule 'quotes: [2, single]'",
    };
    const configured = await Client.start(project, { initializationOptions });
    assert.equal(await formatted(client), 'f( "a" );\n');
    assert.equal(await formatted(configured), "f('a')\n");
    await configured.open("a.js", 'f("a");\n');
    await configured.shown("a.js", ["quotes"]);
  });

  await t.test("say why a text cannot be formatted", async () => {
    await client.open("a.js", "let = = 1\n");
    await assert.rejects(client.request("formatting", "a.js", { options }), /cannot parse a\.js/);
  });
});

test("no quick fix drops bytes of a file that is not saved as UTF-8", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": 'module.exports = [{ rules: { "no-trailing-spaces": 2 } }];',
  });
  const client = await Client.start(project);
  const text = "// \u00c3\u00a0\n";
  for (const [encoding, isOffered] of [
    ["utf8", true],
    ["latin1", false],
  ]) {
    const name = `${encoding}.js`;
    project.write(name, Buffer.from(`${text}"\u00ff";\n`, encoding));
    await client.open(name, `${text}"\u00ff";\n`);
    const titles = Object.keys(await client.actions(name, at(0, 4)));
    assert.equal(
      titles.some((title) => title.startsWith("Fix: Trailing")),
      isOffered,
      encoding,
    );
  }
});

test("a native tool's fixes and comments come with the file's line breaks", async (t) => {
  const project = createProject(
    t,
    { "biome.json": { formatter: { lineEnding: "crlf" } } },
    "others",
  );
  const client = await Client.start(project, {});
  await client.open(
    "a.js",
    'import b from "b";\r\nimport a from "a";\r\n\r\ndebugger;\r\nf(a, b);\r\n',
  );
  const offers = {
    ...(await client.actions("a.js", at(0, 0))),
    ...(await client.actions("a.js", at(3, 0))),
  };
  assert.match(Object.keys(offers).join(), /Fix: .*imports.*Disable .*noDebugger for this line/);
  for (const text of Object.values(offers)) assert.doesNotMatch(text, /[^\r]\n/);
});
