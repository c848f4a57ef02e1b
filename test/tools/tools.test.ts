// Which of the tools run for a file, how they work together, and how they fail.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { describe, test } from "node:test";
import { applyFixes } from "../../src/text/fixes";
import { flat, isRunning, toolchain, waitFor } from "../support/project";
import { BIOME, OXFMT, OXLINT, STYLELINT, VERSIONS } from "./support";
import { createToolProject, found, reported, written } from "./support";

const needsStrace = {
  skip: spawnSync("strace", ["-o", "/dev/null", "true"]).status !== 0 && "strace does not run here",
};
const MESSY = 'var  a = "x"; debugger; use(a)\n';
const plugin = (
  body,
) => `export default { meta: { name: "mine" }, rules: { rule: { create: (context) => ({
  Program(node) { ${body} } }) } } };`;
const WITH_PLUGIN = {
  ".oxlintrc.json": { jsPlugins: ["./mine.mjs"], rules: { "mine/rule": "error" } },
};
const doctor = async (project, file) => (await project.bin("keg", ["doctor", file])).stdout;

describe("the other tools", { concurrency: 2 }, () => {
  test("run where a config or a script calls for them, and by the option", async (t) => {
    const project = createToolProject(t, {
      "scripted/package.json": { scripts: { lint: "oxlint -c strict.json -D style ." } },
      "scripted/strict.json": OXLINT[".oxlintrc.json"],
      "biome/biome.json": BIOME["biome.json"],
    });
    assert.deepEqual(await project.lint("a.js", MESSY), []);
    assert.equal(await project.fix("a.js", MESSY), MESSY);
    assert.deepEqual(await project.workers(), []);
    assert.deepEqual(await found(project, "scripted/a.js", MESSY), [
      "1 eslint(no-debugger)",
      "1 eslint(no-var)",
    ]);
    assert.ok((await project.lint("biome/a.js", MESSY)).includes("lint/suspicious/noDebugger"));
    const using = (tools) => ({ options: { tools } });
    assert.deepEqual(await project.lint("biome/a.js", MESSY, using({ biome: false })), []);
    assert.deepEqual(await project.lint("a.js", MESSY, using({ oxlint: 1 })), [
      "eslint(no-debugger)",
    ]);

    project.write("broken/package.json", '{ "devDependencies": { "oxfmt": "*" }, }');
    const { result } = await project.request({ command: "fix", file: "broken/a.js", text: MESSY });
    assert.match(result.miss, /package\.json is not valid JSON/);

    const report = await doctor(project, "scripted/a.js");
    assert.match(report, /oxlint 1\.\d+\.\d+, the project's own[^]*Config: .*strict\.json/);
    assert.match(report, /passes --deny=style, which oxlint's server cannot add to a config/);
    assert.match(report, /No Biome config is above this file, and no script calls biome/);
  });

  test("a single fix of embedded styles is applied only if it is sound", async (t) => {
    const project = createToolProject(t, STYLELINT);
    const text = "<style>\na { color: #ffffff; margin: 0px }\n</style>\n";
    const more = { options: { noFix: ["length-zero-no-unit"] } };
    assert.equal(await project.fix("a.vue", text, more), text.replace("ffffff", "fff"));
    assert.match(await project.fix("a.vue", `\uFEFF${text}`, more), /{ color: #f+; margin: 0px }/);
  });

  test(
    "Biome's server may go on setting up its socket after it listens",
    needsStrace,
    async (t) => {
      const project = createToolProject(t, BIOME);
      // Biome sets the socket's mode, which fails once that has no name. This gives keg time to remove it.
      const binary = toolchain("others", `@biomejs/cli-${process.platform}-${process.arch}/biome`);
      project.write(
        "../slow",
        `#!/bin/sh\nexec strace -f -o /dev/null -e inject=chmod:delay_enter=300000 ${binary} "$@"\n`,
      );
      fs.chmodSync(project.path("../slow"), 0o755);
      const env = { BIOME_BINARY: project.path("../slow") };
      assert.deepEqual(await project.lint("a.js", "debugger;\n", { env }), [
        "lint/suspicious/noDebugger",
      ]);
    },
  );

  test("the nearest config chooses the one formatter, and a script breaks a tie", async (t) => {
    const project = createToolProject(t, {
      ...OXFMT,
      "old/.prettierrc": { tabWidth: 8 },
      "old/new/biome.json": BIOME["biome.json"],
      "both/package.json": { scripts: { format: "prettier --write ." } },
      "both/.prettierrc": { tabWidth: 6 },
      "both/.oxfmtrc.json": {},
      "old/new/skip/.keep": "",
    });
    project.install("current", ["prettier"]);
    const formatted = (file) => project.format(file, 'if(a){b("c")}');
    assert.equal(await formatted("a.js"), "if (a) {\n  b('c')\n}\n");
    assert.equal(await formatted("old/a.js"), 'if (a) {\n        b("c");\n}\n');
    assert.equal(await formatted("old/new/a.js"), 'if (a) {\n   b("c");\n}\n');
    assert.equal(await formatted("both/a.js"), 'if (a) {\n      b("c");\n}\n');
    // Biome has no formatter for Less.
    assert.equal(await project.format("old/new/a.less", "a{b:c}"), "a {\n        b: c;\n}\n");
    const range = { range: [7, 13] };
    assert.equal(
      await project.format("old/new/a.js", "a( 1 )\nb( 2 )\n", range),
      "a( 1 )\nb(2);\n",
    );
    const { result } = await project.request({
      command: "format",
      file: "a.js",
      text: MESSY,
      ...range,
    });
    assert.deepEqual([result.text, result.notes], [MESSY, ["oxfmt cannot format a range."]]);
  });

  test("a save runs each fixer in order, and lists and keg-fix do the same", async (t) => {
    const project = createToolProject(t, {
      ...OXLINT,
      ...OXFMT,
      ...STYLELINT,
      "eslint.config.js": flat({ "prefer-template": 2, "no-alert": 2 }),
      ".gitignore": "node_modules\nbuilt\n",
      "a.js": 'let  a = "x" + b; alert(a)\n',
      "a.css": "a { color: #ffffff }\nb {}\n",
      "built/a.ts": MESSY,
      "package/biome.json": BIOME["biome.json"],
      "package/a.json": '{"a":1,"a":2}',
    });
    project.install("current", ["eslint"]);
    const expected = await written(project, ["oxlint", "eslint", "oxfmt"], "a.js");
    assert.equal(expected, "const a = `x${b}`\nalert(a)\n");
    assert.equal(
      (await project.bin("keg-fix", ["a.js"], { input: project.read("a.js") })).stdout,
      expected,
    );
    assert.equal(await project.fix("built/a.ts"), MESSY);
    const keeps = { options: { noFix: ["prefer-const"] } };
    assert.equal(await project.fix("b.ts", "let a = [...[1]]", keeps), "let a = [1]\n");

    const paths = { paths: [project.root] };
    const { result: list } = await project.request({ command: "lint-paths", ...paths });
    const name = (path) => path.slice(project.root.length + 1);
    const listed = list.items
      .filter(({ code }) => code)
      .map(({ filename, code }) => `${name(filename)} ${code}`);
    assert.deepEqual(
      [listed.sort(), list.failures],
      [
        [
          "a.css block-no-empty",
          "a.css color-hex-length",
          "a.js eslint(prefer-const)",
          "a.js no-alert",
          "a.js prefer-template",
          "package/a.json lint/suspicious/noDuplicateObjectKeys",
        ],
        [],
      ],
    );
    const { result: fixed } = await project.request({ command: "fix-paths", ...paths });
    const texts = Object.fromEntries(
      fixed.writes.map(({ path, base64 }) => [name(path), atob(base64)]),
    );
    assert.equal(texts["a.js"], expected);
    assert.equal(texts["a.css"], await written(project, ["stylelint", "oxfmt"], "a.css"));
    assert.equal(texts["package/a.json"], '{ "a": 1, "a": 2 }\n');
    assert.equal(texts["built/a.ts"], undefined);
  });

  test("oxlint follows an edit to a type, and to a plugin", async (t) => {
    const project = createToolProject(t, {
      ".oxlintrc.json": { ...WITH_PLUGIN[".oxlintrc.json"], categories: { correctness: "warn" } },
      "package.json": { scripts: { lint: "oxlint --type-aware" } },
      "tsconfig.json": { compilerOptions: { strict: true, lib: ["es2020"], types: [] } },
      "mine.mjs": plugin(""),
      "b.ts": "export function b(): void {}",
      "a.ts": "",
    });
    const text = 'import { b } from "./b";\nb();\n';
    assert.deepEqual(await found(project, "a.ts", text), []);
    project.write("b.ts", "export async function b(): Promise<void> {}");
    project.write("mine.mjs", plugin('context.report({ node, message: "No." });'));
    const shown = await found(project, "a.ts", text);
    project.write("a.ts", text);
    assert.deepEqual(shown, await reported(project, "oxlint", "a.ts", ["--type-aware"]));
    assert.equal(shown.length, 2);
  });

  test("a linter that hangs hides no other, and no server outlives keg", async (t) => {
    const project = createToolProject(t, {
      ...WITH_PLUGIN,
      ...BIOME,
      "mine.mjs": plugin("for (;;);"),
    });
    const socket = await project.connect();
    const request = { v: 1, id: 1, command: "lint", file: project.path("a.js"), text: MESSY };
    socket.write(`${JSON.stringify({ ...request, env: project.env, streams: true })}\n`);
    let received = "";
    socket.on("data", (chunk) => (received += chunk));
    await waitFor(() => received.includes("noDebugger"));
    assert.doesNotMatch(received, /"result"/);
    socket.destroy();

    project.write("mine.mjs", plugin("process.exit(3);"));
    const problems = await project.problems("a.js", MESSY);
    assert.match(problems[0].message, /^oxlint ended with exit code 3/);
    assert.ok(problems.some(({ source }) => source === "Biome"));

    const { servers, pid } = await waitFor(async () => {
      const status = await project.status();
      return status.servers.length === 2 && status;
    });
    const groups = servers.map((server) => server.pid);
    const members = () =>
      fs.readdirSync("/proc").filter((id) => {
        try {
          const group = fs.readFileSync(`/proc/${id}/stat`, "utf8").split(") ")[1].split(" ")[2];
          return groups.includes(Number(group)) && isRunning(Number(id));
        } catch {
          return false;
        }
      });
    // Biome's script starts its native program.
    await waitFor(() => members().length >= 3);
    process.kill(pid, "SIGKILL");
    await waitFor(() => members().length === 0);
  });

  const needsRoot = { skip: process.getuid() !== 0 && "needs root" };
  test("a stranger's plugin or program does not run", needsRoot, async (t) => {
    const marks = 'import fs from "node:fs"; fs.writeFileSync("ran", "");';
    const project = createToolProject(t, { ...WITH_PLUGIN, "mine.mjs": marks + plugin("") });
    fs.chownSync(project.path("mine.mjs"), 1234, 1234);
    const { error } = await project.request({ command: "lint", file: "a.js", text: MESSY });
    assert.match(error.message, /^Refused .*mine\.mjs: another user owns it/);

    project.write({ ".oxlintrc.json": null, ...BIOME, program: "#!/bin/sh\ntouch ran\n" });
    fs.chmodSync(project.path("program"), 0o755);
    fs.chownSync(project.path("program"), 1234, 1234);
    const env = { BIOME_BINARY: project.path("program") };
    await assert.rejects(project.lint("a.js", MESSY, { env }), /Refused .*program: another user/);
    assert.ok(!project.exists("ran"));
  });

  test("Stylelint and its plugins say the same of a text in any order, as the table declares", async (t) => {
    const plugins = ["stylelint-scss", "stylelint-order"];
    const { default: scss } = await import(toolchain("others", "stylelint-scss/src/index.js"));
    const { default: stylelint } = await import(toolchain("others", "stylelint/lib/index.mjs"));
    const names = [...Object.keys(stylelint.rules), ...scss.map(({ ruleName }) => ruleName)];
    const simple = names.filter((name) => /no-(?!unspaced)/.test(name) && !/list$/.test(name));
    const rules = Object.fromEntries(
      [...simple, "order/properties-alphabetical-order"].map((name) => [name, true]),
    );
    const sheet =
      "$a: 1; $a: 2;\n@keyframes k { to { top: 0 } }\na { top: 1x; color: #ggg; animation: k }\na {}\n";
    const files = {
      "a.scss": sheet,
      "b.scss": "b { animation: k; top: var(--x) }",
      "c.vue": `<style lang="scss">\n${sheet}</style>`,
    };
    const config = { ...STYLELINT[".stylelintrc.json"], plugins, rules };
    const project = createToolProject(t, { ".stylelintrc.json": config, ...files });
    const expected = {};
    for (const file of Object.keys(files))
      expected[file] = await reported(project, "stylelint", file);
    assert.match(String(expected["a.scss"]), /order\/.*scss\/|scss\/.*order\//);
    for (const [step, file] of ["a.scss", "b.scss", "c.vue", "b.scss", "a.scss"].entries()) {
      const shown = await found(project, file, files[file] + " ".repeat(step));
      assert.deepEqual(
        shown.filter((each) => !each.endsWith("null")),
        expected[file],
      );
    }
    assert.doesNotMatch(await doctor(project, "c.vue"), /Not declared stateless/);
  });

  for (const [tools, options] of VERSIONS) {
    test(`a broken config or text is left alone, with the cause (${tools})`, options, async (t) => {
      const project = createToolProject(t, { "src/a.js": MESSY }, tools);
      for (const [setup, cause, file = "src/a.js", text = MESSY] of [
        [{ ".oxlintrc.json": '{ "rules": ' }, /^oxlint: .*(parse|config)/],
        [{ ".oxfmtrc.json": '{ "semi": ' }, /^oxfmt: .*config/],
        [{ ".oxfmtrc.json": { semi: "no" } }, /^oxfmt: .*boolean/],
        [{ "biome.json": '{ "nope": 1 }' }, /^Biome: Its config is broken: .*nope/],
        [{ ...BIOME, "src/biome.json": '{ "root": false, "nope": 1 }' }, /^Biome: /],
        [OXFMT, /^oxfmt: .*(token|xpected)/, "src/a.js", "a  = 1;\nlet = (;\n"],
        [BIOME, /^a\.js:2:\d+: /, "src/a.js", "let a  = 1;\nlet = (;\n"],
        [STYLELINT, /^a\.scss:1:1: Unclosed block/, "src/a.scss", "a { color: #ffffff"],
        [OXLINT, /U\+2028/, "src/a.js", `"\u2028";\nlet a = 1; use(a);`],
      ]) {
        project.write(setup);
        await assert.rejects(project.fix(file, text), { message: cause }, JSON.stringify(setup));
        project.write(Object.fromEntries(Object.keys(setup).map((name) => [name, null])));
      }
    });

    test(
      `a problem has its place after emoji, its docs, its fix and its comments (${tools})`,
      options,
      async (t) => {
        const project = createToolProject(t, { ...OXLINT, ...BIOME }, tools);
        const text = '\uFEFFuse("😀"); let a = 1; use(a);\r\n';
        const { result } = await project.request({
          command: "lint",
          file: "a.js",
          text,
          withFixes: true,
        });
        const problems = result.problems.filter(({ ruleId }) => /const/i.test(ruleId));
        assert.deepEqual(
          problems.map(({ source, column }) => [source, column]),
          [
            ["oxlint", 16],
            ["Biome", 12],
          ],
        );
        for (const { ruleId, fix, disable } of problems) {
          assert.match(result.rules[ruleId].url, /^https:/);
          assert.equal(applyFixes(text, [fix]), text.replace("let", "const"));
          // Biome 2.2 does not heed its own comment for a whole file after a BOM.
          for (const comment of [disable.line, ...(tools === "others" ? [disable.file] : [])]) {
            const changed = applyFixes(text, [comment]);
            assert.ok(changed.startsWith("\uFEFF"), changed);
            assert.ok(!(await project.lint("a.js", changed)).includes(ruleId), changed);
          }
        }
      },
    );
  }
});
