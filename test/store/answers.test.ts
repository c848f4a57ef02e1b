// What is stored, what is reused, and what never is.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { createProject, flat, waitFor } from "../support/project";
import { COUNTING, DECLARED, reporting, sameAsCold, takeLinted, withRule } from "./support";

const SOURCES = {
  "a.js": "var a = 1\n",
  "b.js": "f(); // eslint-disable-line no-undef\n",
  "c.js": "g()\n",
};
const FILES = { ...SOURCES, ...DECLARED };
const ALL = Object.keys(SOURCES);
const counting = (rules = { semi: 2, "no-var": 1, "no-undef": 2 }) => flat(rules) + COUNTING;

describe("stored answers", { concurrency: 2 }, () => {
  test("only what has changed is linted, whatever the report, also after the daemon has gone", async (t) => {
    const project = createProject(t, { ...FILES, "eslint.config.js": counting() });
    const linted = async (...args) => (await sameAsCold(project, args)).linted;
    assert.deepEqual(await linted("."), ALL);
    assert.deepEqual(await linted("."), []);
    assert.deepEqual(await linted("-f", "json-with-metadata", "--max-warnings=0", "."), []);
    await project.bin("keg", ["stop"]);
    project.write({
      "c.js": "h()\n",
      "d.js": "",
      "eslint-suppressions.json": { "a.js": { semi: { count: 1 } } },
    });
    assert.deepEqual(await linted("."), ["c.js", "d.js"]);
    assert.deepEqual(await linted("--quiet", "a.js"), ["a.js"]);
    assert.deepEqual(await linted("--rule", "semi: 0", "c.js"), ["c.js"]);

    const { result } = await project.request({ command: "lint-paths", paths: [project.root] });
    assert.equal(result.files, 4);
    assert.deepEqual(takeLinted(project), []);
    assert.deepEqual(await project.lint("c.js"), ["no-undef", "semi"]);
    // A little after a stored answer, the worker lints that file to warm up.
    await waitFor(() => takeLinted(project).includes("c.js"));

    await project.bin("keg-lint", ["--fix", "."]);
    assert.equal(project.read("c.js"), "h();\n");
    assert.deepEqual(takeLinted(project), ["a.js", "c.js"]);
    assert.deepEqual(await linted("."), []);
    project.write("eslint.config.js", counting({ quotes: 2 }));
    assert.deepEqual(await linted("."), [...ALL, "d.js"]);
  });

  test("ESLint's own --cache and --concurrency keep their meaning", async (t) => {
    const project = createProject(t, { ...FILES, "eslint.config.js": counting() });
    await project.bin("keg-lint", ["."]);
    for (let run = 0; run < 2; run++) {
      await project.bin("keg-lint", ["--cache", "."]);
      assert.ok(project.exists(".eslintcache"));
      await project.bin("keg-lint", ["."]);
      assert.ok(!project.exists(".eslintcache"));
    }
    for (const text of ["f()\n", "g();\n"]) {
      project.write("c.js", text);
      assert.deepEqual((await sameAsCold(project, ["--concurrency=2", "."])).linted, ALL);
    }
  });

  test("an answer rests on what a rule read for an earlier file, on variables, and on its day", async (t) => {
    const word = '(word ??= require("fs").readFileSync("word", "utf8"))';
    const project = createProject(t, {
      ...FILES,
      word: "one",
      "../days": "0",
      "../clock.js": `const { readFileSync } = require("fs"), Real = Date;
        const now = () => Real.now() + readFileSync(__dirname + "/days", "utf8") * 864e5;
        Date = class extends Real { constructor(...given) { super(...(given.length ? given : [now()])); } };`,
      "eslint.config.js": withRule(
        reporting(`${word} + process.env.MOOD + new Date().getDate()`),
        "let word;",
      ),
    });
    project.env.NODE_OPTIONS = `--require ${project.base}/clock.js`;
    const linted = async (env, args) => (await sameAsCold(project, args, { env })).linted;
    await linted();
    assert.deepEqual(await linted({ UNREAD: "1" }, ["c.js"]), []);
    project.write("word", "two");
    assert.deepEqual(await linted({}, ["c.js"]), ["c.js"]);
    assert.deepEqual(await linted({ MOOD: "good" }, ["c.js"]), ["c.js"]);
    project.write("../days", "1");
    assert.deepEqual(await linted({}, ["c.js"]), ["c.js"]);
  });

  test("what a config or a rule prints is printed in each run, as often as ESLint would", async (t) => {
    const rule = `{ create(context) {
      if (context.sourceCode.text.includes("loud")) require("noisy").once();
      if (context.sourceCode.text.includes("each")) console.log("each");
      return {};
    } }`;
    const project = createProject(t, {
      ...FILES,
      "node_modules/noisy/index.js":
        'let said; exports.once = () => { if (!said) console.error("once"); said = true; };',
      "eslint.config.js": withRule(rule, 'console.error("loading");'),
    });
    await project.lint("a.js", "1");
    assert.equal((await sameAsCold(project)).stderr, "loading\n");
    for (const edit of [
      { "a.js": "loud", "b.js": "loud" },
      { "a.js": "" },
      { "a.js": "each", "c.js": "each" },
      { "d.js": "" },
    ]) {
      project.write(edit);
      assert.equal((await sameAsCold(project)).stderr, "loading\nonce\n");
    }
  });

  test("what Prettier or its config prints once is printed in each run", async (t) => {
    const project = createProject(t);
    for (const config of [
      'console.error("loading"); module.exports = {};',
      "module.exports = { jsxBracketSameLine: true };",
    ]) {
      project.write("prettier.config.js", config);
      for (const text of ["f();\n", "g();\n"]) {
        project.write("a.js", text);
        const cold = await project.prettier(["--check", "a.js"]);
        assert.notEqual(cold.stderr, "");
        assert.deepEqual(await project.bin("keg-format", ["--check", "a.js"]), cold);
      }
    }
  });

  test("nothing is stored for a config that runs a command, or reads the command line", async (t) => {
    for (const severity of [
      'Number(require("child_process").execSync("cat mode"))',
      'process.argv.includes("c.js") ? 2 : 0',
    ]) {
      const project = createProject(t, {
        ...SOURCES,
        mode: "0",
        "eslint.config.js": `module.exports = [{ rules: { semi: ${severity} } }];`,
      });
      assert.equal((await sameAsCold(project)).code, 0);
      project.write("mode", "2");
      assert.equal((await sameAsCold(project, ["c.js"])).code, 1);
      assert.match(
        (await project.bin("keg", ["doctor", "a.js"])).stdout,
        /Answers are not stored: the setup has used/,
      );
    }
  });

  test("Prettier formats only what is not known to be formatted", async (t) => {
    const plugin = `exports.languages = [{ name: "t", parsers: ["t"], extensions: [".t"] }];
      exports.parsers = { t: { astFormat: "t", locStart: () => 0, locEnd: () => 0, parse(text, ...rest) {
        require("fs").appendFileSync(process.env.HOME + "/linted", rest.at(-1).filepath + "\\n");
        return { text };
      } } };
      exports.printers = { t: { print: (path, { useTabs }) => (useTabs ? "\\t" : "") + path.getValue().text.trim() } };`;
    for (const tools of ["current", "old"]) {
      const files = {
        ...DECLARED,
        "src/a.t": "a",
        "src/b.t": "b",
        "src/c.t": " c",
        "plugin.cjs": plugin,
        ".prettierrc": { plugins: ["./plugin.cjs"] },
      };
      const project = createProject(t, files, null);
      project.install(tools, [tools === "old" ? "prettier2" : "prettier"]);
      const formatted = async (...args) => {
        const cold = await project.prettier(args, { env: { HOME: project.runtime } });
        assert.deepEqual(await project.bin("keg-format", args), cold);
        return takeLinted(project);
      };
      assert.deepEqual(await formatted("--check", "src/*"), ["a.t", "b.t", "c.t"]);
      await project.bin("keg", ["stop"]);
      assert.deepEqual(await formatted("--check", "src/*"), []);
      assert.equal((await project.bin("keg-format", ["--write", "src/*"])).code, 0);
      assert.deepEqual([project.read("src/c.t"), takeLinted(project)], ["c", ["c.t"]]);
      project.write("src/a.t", "a ");
      assert.deepEqual(await formatted("-l", "src/*"), ["a.t", "c.t"]);
      project.write(".editorconfig", "[b.t]\nindent_style = tab");
      assert.ok((await formatted("-l", "src/*")).includes("b.t"));
    }
  });
});
