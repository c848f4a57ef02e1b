// keg-fix prints the whole of the right text, or nothing.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, createProject, flat, waitFor } from "../support/project";
import { coldFix, coldFormat } from "../support/reference";

const BOTH = { "eslint.config.js": flat({ "no-var": 2, "no-extra-semi": 2 }), ".prettierrc": "{}" };
const done = (stdout) => ({ code: 0, stdout, stderr: "" });
const kegFix = (project, input, ...args) => project.bin("keg-fix", args, { input });

function assertFails({ code, stdout, stderr }, reason) {
  assert.deepEqual({ code, stdout }, { code: 2, stdout: "" });
  assert.match(stderr, reason);
}

test("large multibyte text comes through whole, at any alignment", async (t) => {
  const project = createProject(t, { ".prettierrc": "{}" });
  const body = `${"語😀".repeat(430)}\n`.repeat(100);
  for (const padding of ["", "a", "ab"]) {
    const input = `*  x\n\n~~~\n${padding}${body}~~~`;
    project.write("big.md", input);
    const [warm, cold] = await Promise.all([
      kegFix(project, input, "big.md"),
      coldFormat(project, "big.md"),
    ]);
    assert.ok(warm.stdout === cold && cold !== input && cold.includes(body), warm.stderr);
  }
  const fixing = kegFix(project, null, "a.md");
  for (const byte of Buffer.from("*  語😀é\n".repeat(20))) {
    await new Promise((resolve) => fixing.child.stdin.write(Buffer.of(byte), resolve));
    await new Promise((resolve) => setTimeout(resolve, 1));
  }
  fixing.child.stdin.end();
  assert.deepEqual(await fixing, done("- 語😀é\n".repeat(20)));
});

test("a reader that starts late gets all of a large output", async (t) => {
  const project = createProject(t, BOTH);
  const comment = `/* ${"é".repeat(500_000)} */\n`;
  const args = [join(ROOT, "bin/keg-fix"), "a.js"];
  const child = spawn(process.execPath, args, { cwd: project.root, env: project.env });
  const closed = once(child, "close");
  child.stdin.end(`${comment}f( 1 )`);
  await once(child.stdout, "readable");
  // keg-fix has its answer and a full pipe. It must now outlast its daemon.
  await project.bin("keg", ["stop"]);
  await waitFor(async () => !(await project.status()).running);
  const output = Buffer.concat(await child.stdout.toArray()).toString();
  assert.ok(output === `${comment}f(1);\n`, `${output.length} characters`);
  assert.deepEqual(await closed, [0, null]);
});

test("empty input, an empty result and text that looks like an error are text", async (t) => {
  const project = createProject(t, { ...BOTH, "../bare/package.json": {} });
  assert.deepEqual(await kegFix(project, "", "a.js"), done(""));
  assert.deepEqual(await kegFix(project, ";", "--only", "eslint", "a.js"), done(""));
  assert.deepEqual(await kegFix(project, "// only this", "a.js"), done("// only this\n"));
  assert.deepEqual(await kegFix(project, "Error: 1;;\n", "a.js"), done("Error: 1;\n"));
  project.install("current", ["eslint"], "../bare");
  assert.deepEqual(await kegFix(project, "f( )", "../bare/a.js"), done("f( )"));
});

test("a syntax error or a broken config prints its reason and no text", async (t) => {
  const project = createProject(t, BOTH);
  assertFails(await kegFix(project, "let a = = 1", "a.js"), /a\.js:1:9: Parsing error/);
  assertFails(await kegFix(project, "a {", "a.css"), /Prettier cannot parse a\.css/);
  project.write(".prettierrc", "{");
  assertFails(await kegFix(project, "f()", "a.js"), /Prettier failed with \.prettierrc/);
});

test("what a config, a rule or a plugin prints stays out of the text", async (t) => {
  const noise = 'console.log("hi"); console.error("ho"); process.stdout.write("x".repeat(1e5));';
  const project = createProject(t, {
    "eslint.config.js": `${noise} module.exports = [{ rules: { "x/r": 2, "no-var": 2 },
      plugins: { x: { rules: { r: { create() { ${noise} return {}; } } } } } }];`,
    "prettier.config.js": `${noise} module.exports = {};`,
  });
  assert.deepEqual(await kegFix(project, "var a = f( 1 )", "a.js"), done("let a = f(1);\n"));
  project.write("eslint.config.js", `${noise} process.exit(0);`);
  assertFails(await kegFix(project, "f()", "a.js"), /ended with exit code 0/);
  project.write("eslint.config.js", flat({}));
  assert.deepEqual(await kegFix(project, "f( 1 )", "a.js"), done("f(1);\n"));
});

test("invalid UTF-8 is refused, and NULs are kept", async (t) => {
  const project = createProject(t, BOTH);
  for (const bytes of ["// caf\xe9\n", "// \xe8\xaa", "// \xed\xa0\x80\n", "\xff\xfef\0"]) {
    assertFails(await kegFix(project, Buffer.from(bytes, "latin1"), "a.js"), /not valid UTF-8/);
  }
  const kept = '"\0\uFFFD"';
  assert.deepEqual(await kegFix(project, `var a=${kept}`, "a.js"), done(`let a = ${kept};\n`));
});

test("any path works, in the project's root and below it", async (t) => {
  const project = createProject(t, {}, null);
  project.root = join(
    project.base,
    `-my app é "(a)" [b] {c,d} $x %s 100%#'?*! ${"long".repeat(30)}`,
  );
  project.write({
    "eslint.config.mjs": `import rules from "./rules.cjs";
      export default [{ ignores: ["gen/"] }, { files: ["**/*.{js,tsx}"], rules }]`,
    "rules.cjs": 'module.exports = { "no-var": 2 }',
    "prettier.config.mjs": "export default { semi: false }",
    ".prettierignore": "gen/",
  });
  project.install("current");
  const input = "var a = f( 1 )";
  for (const file of ["-a.js", "my app é/(shop)/[id]/$x 100%#'.tsx", 'a\n"b" %s\\.js', "..a.js"]) {
    assert.deepEqual(await kegFix(project, input, "--", file), done("let a = f(1)\n"), file);
  }
  assert.deepEqual(await kegFix(project, input, "gen/[id].js"), done(input));
  project.write("rules.cjs", "module.exports = {}");
  assert.deepEqual(await kegFix(project, input, "a.js"), done("var a = f(1)\n"));
});

test("configs with CRLF, a BOM and comments mean what they do to the tools", async (t) => {
  const saved = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
  const source = saved("var a = 'b'\nif(a){f(a)}");
  const project = createProject(
    t,
    {
      "package.json": saved('{\n"devDependencies": { "prettier": "*" }\n}'),
      ".eslintrc.json": saved(
        '// mine\n{ "root": true,\n"rules": { "semi": 2, "unicode-bom": 2 } }',
      ),
      ".eslintignore": saved("gen.js\n# built\nout.js"),
      ".prettierignore": saved("gen.js\n# built\nout.js  \n\n*.min.js\n!keep.min.js"),
      ".editorconfig": saved("# mine\n[*]\nindent_style = tab\nend_of_line = crlf"),
    },
    "eslint8",
  );
  project.install("current", ["prettier"]);
  for (const file of ["a.js", "gen.js", "out.js", "keep.min.js"]) {
    project.write(file, source);
    const cold = await Promise.all([coldFix(project, file), coldFormat(project, file)]);
    const warm = [await project.fix(file, source, { only: "eslint" }), await project.format(file)];
    assert.deepEqual(warm, cold, file);
  }
  assert.match(await project.fix("a.js"), /^var a = "b";\r\nif \(a\) {\r\n\tf/);
});

test("a text whose saved file is not UTF-8 keeps each run of other characters", async (t) => {
  const saved = Buffer.from("// voil\xc3\xa0\n// \xa9\nf( 1 )\n", "latin1");
  const project = createProject(t, { ".prettierrc": "{}", "a.js": saved, "b.js": "" });
  const input = saved.toString("latin1");
  const { code, stdout, stderr } = await project.bin("keg-fix", ["a.js"], { input });
  assert.deepEqual([code, stdout], [0, input]);
  assert.match(stderr, /a\.js: The saved file is not UTF-8.*line 1/);
  assert.equal(await project.format("a.js", input), input);
  assert.equal(await project.format("a.js", "f( 'é' )"), 'f("é");\n');
  assert.equal(await project.format("b.js", "// a\xa0\n"), "// a\n");
});
