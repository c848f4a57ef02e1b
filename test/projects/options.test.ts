// A user's own flags and wishes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { quote } from "shell-quote";
import { createProject, flat } from "../support/project";
import { coldFix, coldFormat, coldResult, places } from "../support/reference";
import { fullTier } from "../support/tiers";

const SOURCE = "// eslint-disable-next-line no-undef\nvar a = f('x')\n";

for (const [tools, name, files, flagSets] of [
  [
    "current",
    "eslint",
    { "eslint.config.js": flat({ semi: 1, "no-undef": 2 }), "my rules.js": flat({ quotes: 2 }) },
    [
      ["--quiet", "--cache", "--no-inline-config", "--rule", 'quotes: [2, "double"]'],
      ["-c", "my rules.js"],
    ],
  ],
  [
    "old",
    "eslint7",
    { "my rules.json": { rules: { semi: 2 } } },
    [["--no-eslintrc", "-c", "my rules.json", "--report-unused-disable-directives"]],
  ],
]) {
  test(
    `ESLint's flags keep their effect (${tools})`,
    fullTier({ except: tools === "current" }),
    async (t) => {
      const project = createProject(t, { ...files, "a.js": SOURCE }, null);
      project.install(tools, [name]);
      for (const flags of flagSets) {
        const more = { options: { eslintFlags: quote(flags) } };
        const [problems, fixed, cold] = await Promise.all([
          project.problems("a.js", SOURCE, more),
          project.fix("a.js", SOURCE, more),
          coldResult(project, "a.js", { flags }),
        ]);
        assert.deepEqual(places(problems), places(cold.messages), flags.join(" "));
        assert.notEqual(fixed, SOURCE);
        assert.equal(fixed, await coldFix(project, "a.js", { flags }), flags.join(" "));
      }
    },
  );
}

for (const [tools, name] of [
  ["current", "eslint"],
  ["old", "eslint7"],
  ["old", "eslint5"],
]) {
  test(
    `--quiet and --fix-type choose the fixes, in any spelling (${name})`,
    fullTier({ except: tools === "current" }),
    async (t) => {
      const rules = { semi: 1, "no-var": 2, quotes: 2 };
      const parserOptions = { ecmaVersion: 6, sourceType: "module" };
      const [config, content] =
        tools === "old" ? ["rules.json", { rules, parserOptions }] : ["rules.js", flat(rules)];
      const project = createProject(t, { [config]: content, "a.js": SOURCE }, null);
      project.install(tools, [name]);
      for (const words of [
        "--fix-type layout --quiet=true",
        "--no-fix --quiet --no-quiet --fix-type=suggestion",
      ]) {
        const flags = [`-c=${config}`, ...words.split(" ")];
        const [fixed, cold] = await Promise.all([
          project.fix("a.js", SOURCE, { options: { eslintFlags: flags.join(" ") } }),
          coldFix(project, "a.js", { flags }),
        ]);
        assert.notEqual(fixed, SOURCE, words);
        assert.equal(fixed, cold, words);
      }
    },
  );
}

for (const tools of ["eslint8", "current"]) {
  test(
    `rules that undo each other end as in the command (${tools})`,
    fullTier({ except: tools === "current" }),
    async (t) => {
      const rule = `{ meta: { fixable: "code" }, create: (context) => ({ Identifier(node) {
      const next = node.name === "b" ? "c" : "b";
      context.report({ node, message: "x", fix: (fixer) => fixer.replaceText(node, next) });
    } }) }`;
      const config = `module.exports = [{ plugins: { p: { rules: { r: ${rule} } } }, rules: { "p/r": 2 } }];`;
      const project = createProject(t, { "eslint.config.js": config, "a.js": "a;\n" }, tools);
      assert.equal(await project.fix("a.js"), await coldFix(project, "a.js"));
    },
  );
}

test("flags expand ~ and variables, and one that is wrong is named", async (t) => {
  const project = createProject(t, { "../mine.js": flat({ semi: 2 }) });
  const lint = (eslintFlags) => project.lint("a.js", "f()", { options: { eslintFlags } });
  assert.deepEqual(await lint("-c ~/mine.js"), ["semi"]);
  assert.deepEqual(await lint('-c "$HOME/mine.js"'), ["semi"]);
  await assert.rejects(lint("-c ~/mine.js --no-such-flag"), /such-flag/);
  await assert.rejects(lint("-c ${"), { kind: "request", message: /flags.*-c \$\{/ });
});

test("Prettier's flags keep their effect", async (t) => {
  const project = createProject(t, {
    ".prettierrc": { tabWidth: 8 },
    ".prettierignore": "gen.js",
    "other.json": { useTabs: true },
    "other-ignore": "a.js",
    "a.js": 'if(a){b("c")}',
    "gen.js": 'if(a){b("c")}',
  });
  for (const [file, ...flags] of [
    ["a.js", "--single-quote", "--no-semi", "--tab-width", "3"],
    ["a.js", "--tab-width=3", "--no-semi", "--config-precedence", "file-override"],
    ["a.js", "--config", "other.json"],
    ["a.js", "--ignore-path", "other-ignore"],
    ["gen.js", "--ignore-path", "other-ignore"],
  ]) {
    const [warm, cold] = await Promise.all([
      project.format(file, undefined, { options: { prettierFlags: quote(flags) } }),
      coldFormat(project, file, { flags }),
    ]);
    assert.equal(warm, cold, `${file} ${flags.join(" ")}`);
  }
});

test("a rule can be reported but not fixed, or shown at another severity", async (t) => {
  const project = createProject(t, { "eslint.config.js": flat({ "prefer-const": 2, semi: 2 }) });
  const options = { noFix: ["prefer-*"] };
  assert.equal(await project.fix("a.js", "let a = 1", { options }), "let a = 1;");
  assert.deepEqual(await project.lint("a.js", "let a = 1;", { options }), ["prefer-const"]);
  assert.equal(await project.fix("a.js", "let a = 1"), "const a = 1;");

  const levels = async (severity) =>
    (await project.problems("a.js", "let a = 1", { options: { severity } })).map(
      (problem) => problem.severity,
    );
  assert.deepEqual(await levels({ "*": "warning", semi: "info" }), [1, 0]);
  assert.deepEqual(await levels({ semi: "off" }), [2]);
  assert.deepEqual(await levels({}), [2, 2]);
});
