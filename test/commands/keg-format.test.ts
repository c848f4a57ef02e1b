import assert from "node:assert/strict";
import { join } from "node:path";
import { describe, test } from "node:test";
import { SETTINGS, SHORT_FLAGS, SWITCHES } from "../../src/cli/keg-format/flags";
import { ROOT, createProject, run } from "../support/project";
import { compare } from "./differential";

const PLUGIN = `exports.options = {
  fooOn: { type: "boolean", category: "Foo", default: false },
  fooWord: { type: "string", category: "Foo", default: "" },
};`;

const printed = (stdout) => ({ code: 0, stdout, stderr: "" });
const formatter = (project) => (line, input, env) =>
  project.bin("keg-format", line.split(" "), { input, env });

describe("keg-format", { concurrency: 2 }, () => {
  test("one path with piped text formats the text, as prettierd does", async (t) => {
    const project = createProject(t, { "a.js": "saved( )", ".prettierignore": "ignored.js" });
    const format = formatter(project);
    assert.deepEqual(await format("a.js", "f( 1 )"), printed("f(1);\n"));
    assert.deepEqual(await format("a.js", ""), printed(""));
    assert.deepEqual(await format("ignored.js", "f( 1 )"), printed("f( 1 )"));
    assert.deepEqual(
      await format("--singleQuote --no-semi [id].js", 'f("a")'),
      printed("f('a')\n"),
    );
    assert.deepEqual(await format("--parser json -- -a", "[1,2]"), printed("[1, 2]\n"));
    for (const range of ["--range-start=6 --range-end=12", "--range-start 6 --range-end 12"]) {
      const result = await format(`a.js ${range}`, '"😀";\nf( 1 )\ng( 2 )\n');
      assert.deepEqual(result, printed('"😀";\nf(1);\ng( 2 )\n'));
    }
    assert.deepEqual(await format("--check --stdin a.js", "f();\n"), printed(""));
    const { code, stdout, stderr } = await format("a.js", "let = = 1");
    assert.deepEqual({ code, stdout }, { code: 2, stdout: "" });
    assert.match(stderr, /a\.js: SyntaxError: .*\(1:7\)/);
  });

  test("one path is read from the disk when nothing is piped, or it is to be written", async (t) => {
    const project = createProject(t, { "a.js": "saved( )" });
    const command = ['"$@" a.js </dev/null', "sh", process.execPath, join(ROOT, "bin/keg-format")];
    const options = { cwd: project.root, env: project.env };
    assert.deepEqual(await run("sh", ["-c", ...command], options), printed("saved();\n"));
    // Stdin stays open, as a hook runner leaves it.
    assert.equal((await formatter(project)("--write a.js", null)).code, 0);
    assert.equal(project.read("a.js"), "saved();\n");
  });

  test("flags that work on files never wait for a pipe, however they are spelt", async (t) => {
    const project = createProject(t, { "p.cjs": PLUGIN });
    for (const line of [
      "-uw a.js",
      "-uc a.js",
      "--write=true a.js",
      "-l true a.js",
      "-u=false -w a.js",
      "--plugin ./p.cjs --write --foo-on a.js",
      "--plugin ./p.cjs --foo-word b.js a.js -w",
      "--write -- --stdin a.js",
    ]) {
      project.write({ "a.js": "f( )", "b.js": "f( )" });
      const real = (args, options) => project.prettier(args, options);
      const code = /-uc|-l |-u=/.test(line) ? 1 : line.includes("--stdin") ? 2 : 0;
      await compare(project, "keg-format", real, [[line, code, { input: null, timeout: 30_000 }]]);
    }
  });

  test("piped text is formatted whatever flags stand around its path", async (t) => {
    const project = createProject(t, { "p.cjs": PLUGIN, "a.js": "saved( )", word: "" });
    for (const line of [
      "--write=false a.js",
      "--check false a.js",
      "--plugin=./p.cjs --fooOn a.js",
      "--plugin ./p.cjs --foo-word word a.js",
      "--plugin ./p.cjs --foo-word b.js --stdin-filepath a.js",
      "--ignore-path a.js --stdin a.js",
    ]) {
      assert.deepEqual(await formatter(project)(line, "f( )"), printed("f();\n"), line);
    }
  });

  test("the flags that keg reads without asking are of the kind that Prettier says", async (t) => {
    const project = createProject(t);
    const flags = [...SWITCHES, ...SETTINGS].filter(
      (name) => !/^(loglevel|plugin-s|jsx-b)/.test(name),
    );
    const { stdout: help } = await project.prettier(["--help"]);
    for (const name of flags.filter((each) => each !== "debug-check")) {
      const [line] = help.match(new RegExp(`^ +(-\\w, )?--(no-)?${name}( <|\\s)`, "gm")).slice(-1);
      assert.equal(line.endsWith("<") || name === "config", SETTINGS.includes(name), name);
    }
    for (const [letter, name] of Object.entries(SHORT_FLAGS)) {
      assert.ok(help.includes(`-${letter}, --${name} `), name);
    }
  });

  test("prettierd's variables and --debug-info", async (t) => {
    const files = { "../default.json": { semi: false }, "own/.prettierrc": "{}" };
    const project = createProject(t, files, null);
    project.install("old", ["prettier2"], "own");
    const format = formatter(project);
    const env = { PRETTIERD_DEFAULT_CONFIG: project.path("../default.json") };
    assert.deepEqual(await format("a.js", "f( );", env), printed("f()\n"));
    assert.deepEqual(await format("own/a.js", "f( )", env), printed("f();\n"));

    const localOnly = { PRETTIERD_LOCAL_PRETTIER_ONLY: "1" };
    assert.deepEqual(await format("a.js", "f( )", localOnly), printed("f( )"));
    assert.deepEqual(await format("own/a.js", "f( )", localOnly), printed("f();\n"));
    assert.deepEqual(await format("--local-only --stdin", "f( )"), printed("f( )"));
    const { stdout } = await format("--debug-info own/a.js");
    assert.match(stdout, /\nprettier version: 2\.8\.8\n {2}Loaded from: .*prettier2\n$/);
  });

  test("prettier_d's flags", async (t) => {
    const project = createProject(t, { ".prettierrc": { printWidth: 20 } });
    const format = formatter(project);
    assert.deepEqual(await format("--stdin --pkg-conf", "f( 1 )"), printed("f(1);\n"));
    assert.deepEqual(await format("--stdin --json", '{"a":1}'), printed('{ "a": 1 }\n'));

    const fragment = (text) => format("--keep-indentation a.js", text);
    assert.deepEqual(
      await fragment("    go(1111, 2222, 333)\n\n    if(a){b()}\n"),
      printed(
        "    go(\n      1111,\n      2222,\n      333,\n    );\n\n    if (a) {\n      b();\n    }\n",
      ),
    );
    assert.deepEqual(await fragment("\ta=`\n\t\n\n\t b`\n"), printed("\ta = `\n\t\n\n\t b`;\n"));
  });

  test("--fallback gives the input back, byte for byte and alone, whatever fails", async (t) => {
    const project = createProject(t);
    const format = (input, env) =>
      formatter(project)("--fallback --keep-indentation a.js", input, env);
    assert.deepEqual(await format("  f( )\n"), printed("  f();\n"));
    assert.deepEqual(await format("  let = = 1\n"), printed("  let = = 1\n"));
    const noDaemon = { XDG_RUNTIME_DIR: project.path("package.json") };
    assert.deepEqual(await format("  f( )\n", noDaemon), printed("  f();\n"));
    const refused = await formatter(project)("--fallback --semi=0 --tab-width x a.js", "f( )");
    assert.deepEqual(refused, printed("f( )"));
    project.write(".prettierrc", "{");
    assert.deepEqual(await format("  f( )\n"), printed("  f( )\n"));

    const latin1 = Buffer.from("'é'", "latin1");
    const chunks = [];
    const running = format(latin1);
    running.child.stdout.on("data", (chunk) => chunks.push(chunk));
    await running;
    assert.deepEqual(Buffer.concat(chunks), latin1);
  });

  test("a directory that is removed and made again is served anew", async (t) => {
    const project = createProject(t);
    for (const name of ["one", "two"]) {
      project.write("out", null);
      project.write("out/a.js", `${name}( )`);
      await project.bin("keg-format", ["--write", "a.js"], { cwd: "out" });
      assert.equal(project.read("out/a.js"), `${name}();\n`);
    }
  });

  test("what a config prints stays out of the text", async (t) => {
    const config = 'console.log("hi"); process.stdout.write("x"); module.exports = {};';
    const project = createProject(t, { "prettier.config.js": config });
    const result = await formatter(project)("a.js", "f( )");
    assert.deepEqual(result, { code: 0, stdout: "f();\n", stderr: "hi\nx" });
  });
});
