// Saves that keep to the changed lines, and the flags of a project's scripts.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { fromText, toText } from "../../src/text/vim-buffer";
import { createProject, flat } from "../support/project";
import { initRepository } from "../support/repository";
import { fullTier } from "../support/tiers";

const UNIX = { fileformat: "unix", bom: false, finalNewline: true };
const LONG = "x".repeat(40);

async function save(
  project,
  file,
  text,
  tools = ["eslint", "prettier", "stylelint", "oxlint", "oxfmt", "biome"],
) {
  const buffer = fromText(text, UNIX);
  const options = { saveOnly: ["changed"] };
  const { result, error } = await project.request({
    command: "vim-fix",
    file,
    ...buffer,
    tools,
    options,
  });
  if (error) throw new Error(error.message);
  const lines = [...buffer.lines];
  for (const { start, end, lines: added } of result.edits.toReversed())
    lines.splice(start, end - start, ...added);
  return { text: toText({ lines, format: result.format }), miss: result.miss };
}

test("a save of the changed lines leaves no half of a change", async (t) => {
  const wrapped = (name) => `${name}(\n  ${LONG},\n  ${LONG},\n);\n`;
  const long = (name) => `${name}(${LONG}, ${LONG})\n`;
  // Each has its name, the committed text, the typed one, and the saved one if that differs.
  const cases = [
    [
      "dos.js",
      "\uFEFFf( 1 )\r\n",
      "\uFEFFf( 1 )\r\nvar b = g( 2 )\r\n",
      "\uFEFFf( 1 )\r\nlet b = g(2);\r\n",
    ],
    [
      "wrap.js",
      long("a") + long("c"),
      long("a") + long("b") + long("c"),
      long("a") + wrapped("b") + long("c"),
    ],
    ["same.js", "var a = f( 1 )\n", "var a = f( 1 )\n"],
    ["rule.js", "if (a) {\n  f( 1 );\n}\n", "if (b) {\n  f( 1 );\n}\n"],
    [
      "deep.yaml",
      "a:\n    b: 1\nz:   1\n",
      "a:\n    b: 1\n    c: 2\nz:   2\n",
      "a:\n    b: 1\n    c: 2\nz: 2\n",
      /line 3/,
    ],
    [
      "parts/a.js",
      "one(\n  old);\n",
      "one(\n  old,  2);\n",
      undefined,
      /ESLint's fixes cannot be applied in part/,
    ],
  ];
  // This rule puts brackets around a call's arguments, with one fix for each bracket.
  const rule = `{ meta: { fixable: "code" }, create: (c) => ({ CallExpression(node) {
    if (node.arguments[0].type === "ArrayExpression") return;
    const [open, close] = [c.sourceCode.getTokenAfter(node.callee), c.sourceCode.getLastToken(node)];
    c.report({ node, message: "open", fix: (f) => f.insertTextAfter(open, "[") });
    c.report({ node, message: "close", fix: (f) => f.insertTextBefore(close, "]") });
  } }) }`;
  const project = createProject(t, {
    "eslint.config.js": flat({ "no-var": 2, curly: [2, "multi"] }),
    "parts/eslint.config.js": `module.exports = [{ plugins: { x: { rules: { r: ${rule} } } }, rules: { "x/r": 2 } }];`,
    ".prettierrc": "{}",
    ".prettierignore": "parts\n",
    "before.js": "var moved = f( 1 )\n",
    ...Object.fromEntries(cases),
  });
  const git = initRepository(project);
  git("mv", "before.js", "moved.js");
  cases.push(
    ["moved.js", "", "var moved = f( 1 )\ng( 2 )\n", "var moved = f( 1 )\ng(2);\n"],
    ["new/new.js", "", "var a = f( 1 )\n", "let a = f(1);\n"],
  );
  for (const [name, , typed, saved = typed, miss = /^$/] of cases) {
    const result = await save(project, name, typed);
    assert.equal(result.text, saved, name);
    assert.match(result.miss ?? "", miss, name);
  }
});

test("a save of the changed lines works with the other tools", fullTier(), async (t) => {
  for (const [config, name, old, typed, saved] of [
    [
      { "biome.json": { linter: { rules: { style: { useConst: "error" } } } } },
      "a.js",
      "let a = f( 1 )\n",
      "let b = f( a )\n",
      "const b = f(a);\n",
    ],
    [
      {
        ".oxlintrc.json": { rules: { "unicorn/no-useless-spread": "error" } },
        ".oxfmtrc.json": {},
      },
      "a.js",
      "f( [...[0]] )\n",
      "f( a, [...[1]] )\n",
      "f(a, [1]);\n",
    ],
    [
      { ".stylelintrc.json": { rules: { "color-hex-length": "short" } } },
      "a.css",
      "a { color: #ffffff }\n",
      "b { color: #000000 }\n",
      "b { color: #000 }\n",
    ],
  ]) {
    const project = createProject(t, { ...config, [name]: old }, "others");
    initRepository(project);
    assert.deepEqual(await save(project, name, old + typed), {
      text: old + saved,
      miss: undefined,
    });
  }
});

test("a plain script's flags are followed, and any other difference is named", async (t) => {
  const project = createProject(t, {
    "eslint.config.js": flat({ semi: 2 }),
    "strict.js": flat({ "no-var": 2 }),
    "src/a.js": 'var a = "b"\n',
    "test/a.js": 'var a = "b"\n',
  });
  const set = (scripts) =>
    project.write("package.json", { scripts, devDependencies: { prettier: "*" } });
  const report = async (options = {}) =>
    (await project.request({ command: "doctor", file: "src/a.js", options })).result.lines.join(
      "\n",
    );

  set({
    lint: "eslint -c strict.js src && eslint test",
    format: "prettier --single-quote --write .",
  });
  assert.deepEqual(
    [await project.lint("src/a.js"), await project.lint("test/a.js")],
    [["no-var"], ["semi"]],
  );
  assert.equal(await project.format("src/a.js"), "var a = 'b';\n");
  assert.match((await project.bin("keg-lint", ["src/a.js"])).stdout, /semi/);
  assert.match(
    await report({ eslintFlags: "--quiet" }),
    /Flags: --quiet\n.*Your own flags take the place/,
  );

  set({ format: 'prettier --single-quote "**/*.css" && prettier --no-semi "src/**/*.{js,ts}"' });
  const formats = [await project.format("src/a.js"), await project.format("test/a.js")];
  assert.deepEqual(formats, ['var a = "b"\n', 'var a = "b";\n']);

  set({ lint: "eslint -c $CONFIG ." });
  assert.deepEqual(await project.lint("src/a.js"), ["semi"]);
  assert.match(await report(), /passes -c, which keg does not\. .*g:ale_javascript_eslint_options/);
  set({ "lint:a": "eslint -c strict.js .", "lint:b": "eslint ." });
  assert.match(await report(), /since another call differs/);
});

test("a package that a fresh clone lacks is named with the install command", async (t) => {
  const project = createProject(
    t,
    {
      "package.json": {
        packageManager: "yarn@4.0.0",
        devDependencies: { eslint: "*", globals: "*" },
      },
      "eslint.config.js": 'require("globals");',
    },
    null,
  );
  await assert.rejects(project.lint("a.js", ""), {
    message: "Run `yarn install`: globals is not installed.",
  });
});

test("a cache that cannot be cleared gives one line", async (t) => {
  const project = createProject(t, { "../.cache/keg/answers/a": "" }, null);
  const directory = project.path("../.cache/keg/answers");
  fs.chmodSync(directory, 0o555);
  project.cleanups.push(() => fs.chmodSync(directory, 0o700));
  // Root can remove any file, so another user tries.
  fs.chmodSync(project.base, 0o755);
  const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
  const tried = await project.bin("keg", ["--version"], user).catch(() => ({}));
  if (tried.code !== 0) return t.skip("no other user can read this Node or this checkout");
  const { code, stderr } = await project.bin("keg", ["cache", "clear"], user);
  assert.deepEqual(
    [code, stderr],
    [2, `keg: Cannot clear ${directory} (EACCES). Make it writable.\n`],
  );
});
