import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { describe, test } from "node:test";
import { EslintFlags } from "../../src/tools/eslint/flags";
import { createProject, flat, toolchain } from "../support/project";
import { seeded } from "../support/random";
import { ROUNDS, fullTier } from "../support/tiers";
import { compare } from "./differential";

const RULES = { semi: 2, "no-undef": 2, quotes: 1 };
const FILES = {
  "src/bad.js": "zz('é')\n",
  "src/warned.js": "void 'a';\n",
  "src/clean.js": "void 0;\n",
  "broken.js": "var = = 1\n",
};
const input = "zz('😀')\n";

const VERSIONS = [
  [4, "old", "eslint4"],
  [5, "old", "eslint5"],
  [6, "old", "eslint6"],
  [7, "old", "eslint7"],
  [8, "eslint8", "eslint"],
  [9, "eslint9", "eslint"],
  [10, "current", "eslint"],
];

function projectFor(t, [major, tools, name]) {
  const config =
    major < 9
      ? { ".eslintrc.json": { root: true, rules: RULES }, ".eslintignore": "ignored.js\n" }
      : { "eslint.config.js": flat(RULES).replace("[", '[{ ignores: ["ignored.js"] }, ') };
  const project = createProject(t, { ...FILES, ...config }, null);
  project.install(tools, [name]);
  return project;
}

function table(major) {
  const failure = major === 4 ? 1 : 2;
  const rows = [
    ["src broken.js", 1],
    ["--fix 'src/*.js' -f json -o out/report.json", 1],
    ["--max-warnings 0 --cache src/warned.js", 1],
    ["--stdin --stdin-filename src/clean.js --fix-dry-run --format=json", 1, { input }],
    ["--no-such-flag", failure],
    ["-c absent.js src", failure],
    ["--version", 0],
  ];
  const more = [
    ["--print-config src/bad.js", 0],
    ["--quiet --rule 'semi: 0' --color src", 1],
    ["bad.js", 1, { cwd: "src" }],
    ["absent.js", 2],
    ["--stdin", 0, { input: "" }],
    ["--stdin --stdin-filename ignored.js", 0, { input }],
  ];
  const newest = [
    ["", 1],
    ["--help", 0],
    ["--suppress-all src", 0],
    ["--concurrency 2 src", 1],
    ["src", 1, { env: { FORCE_COLOR: "1" } }],
  ];
  if (major === 10) return [...rows, ...more, ...newest];
  return major === 8 ? [...rows, ...more] : rows;
}

test("keg-lint reads a flag as ESLint does, in any spelling and place", async (t) => {
  const project = projectFor(t, VERSIONS.at(-1));
  project.write("--watch", "");
  await compare(project, "keg-lint", (...call) => project.eslint(...call), [
    ["src/bad.js -- --watch", 1, { timeout: 60_000 }],
    ["src/bad.js -- --fix-to-stdout --eslint-path", 2],
    ["--stdin=true src/clean.js", 0, { input }],
    ["--stdin --no-stdin --stdin-filename=src/clean.js", 1, { input }],
    ["--stdin-filename --stdin src/clean.js", 2, { input }],
    ["--no-fix-dry-run=false -f=json src/bad.js", 1],
    ["--fix --no-fix src/bad.js", 1],
  ]);
  assert.match((await project.bin("keg-lint", ["--watch", "-vh"])).stdout, /^eslint \[options/);
});

test("the flags that keg reads without ESLint's parser come out as they do with it", () => {
  const parser = createRequire(__filename)(toolchain("current", "eslint/lib/options.js"))();
  const { pick, below } = seeded(1);
  const words = [
    ...["--fix-dry-run", "--no-fix-dry-run", "--fix-dry-run=false", "--no-fix-dry-run=false"],
    ...["--fix-dry-run.x", "-h", "-vh", "-hv=false", "-h=false", "--no-help", "--no-h", "-vc"],
    ...["-c", "-c=a.js", "--config", "--config=--help", "--c", "--", "-", "---x", "a.js", "false"],
  ];
  let accepted = 0;
  for (let round = 0; round < 3000 * ROUNDS; round++) {
    const line = Array.from({ length: 1 + below(4) }, () => pick(words));
    let parsed;
    try {
      parsed = parser.parse(["node", "eslint", ...line]);
    } catch {
      continue;
    }
    accepted++;
    const flags = new EslintFlags(line);
    assert.deepEqual(
      [line, flags.isOn("fix-dry-run"), flags.isOn(["help", "h"]), flags.valueOf("config", "c")],
      [line, parsed.fixDryRun ?? false, parsed.help ?? false, parsed.config],
    );
  }
  assert.ok(accepted > 1000);
});

describe("each version of ESLint", { concurrency: 2 }, () => {
  for (const version of VERSIONS) {
    const [major] = version;

    test(
      `keg-lint does what ESLint ${major} does, and prints its fixes`,
      fullTier({ except: major === 10 }),
      async (t) => {
        const project = projectFor(t, version);
        await compare(project, "keg-lint", (...call) => project.eslint(...call), table(major));

        const fix = (...args) =>
          project.bin("keg-lint", ["--stdin", "--fix-to-stdout", ...args], { input });
        assert.deepEqual(await fix(), { code: 0, stdout: 'zz("😀");\n', stderr: "" });
        const { code, stdout } = await fix("--no-such-flag");
        assert.deepEqual({ code, stdout }, { code: 2, stdout: "" });
      },
    );

    if (major > 7) continue;
    test(
      `ESLint ${major} lints and fixes for an editor, and follows its config`,
      fullTier({ except: major === 7 }),
      async (t) => {
        const project = projectFor(t, version);
        assert.deepEqual(await project.lint("src/bad.js"), ["no-undef", "quotes", "semi"]);
        assert.equal(await project.fix("src/bad.js"), 'zz("é");\n');
        assert.deepEqual(await project.lint("ignored.js", input), []);
        assert.deepEqual(await project.lint("notes.md", "# Notes\n"), []);
        const [{ fatal, line }] = await project.problems("broken.js");
        assert.deepEqual({ fatal, line }, { fatal: true, line: 1 });

        project.write(".eslintrc.json", { root: true, rules: { semi: 2 } });
        assert.deepEqual(await project.lint("src/bad.js"), ["semi"]);
        const options = { eslintFlags: "--rule 'no-undef: 1'" };
        assert.deepEqual(await project.lint("src/bad.js", input, { options }), [
          "no-undef",
          "semi",
        ]);
      },
    );
  }
});
