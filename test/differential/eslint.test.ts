// keg and the project's own ESLint, on generated projects and command lines.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { quote } from "shell-quote";
import { steady } from "../commands/differential";
import { flat } from "../support/project";
import { seeded } from "../support/random";
import { places } from "../support/reference";
import { ROUNDS, byTier, fullTier } from "../support/tiers";
import { commandLine, generateLayout, optionTable } from "./eslint-project";
import { countWritten, createWorkspace } from "./workspace";

/** With flat configs before version 10, keg gives a package its own where the command would not. */
const SETUPS = [
  ["10", "current", "eslint", { isFlat: true, hasOwnConfigs: true, hasSuppressions: true }],
  ["9", "eslint9", "eslint", { isFlat: true, hasSuppressions: true }],
  ["8 with a flat config", "eslint8", "eslint", { isFlat: true }],
  ["8 with eslintrc", "eslint8", "eslint", { hasOwnConfigs: true }],
  ["7", "old", "eslint7", { hasOwnConfigs: true }],
];
const PROJECTS = byTier("more generated projects", { first: 1, full: 2 }) * ROUNDS;
const KINDS = 6;
const EDITOR_FLAGS = [[], [], ["--quiet"], ["--no-inline-config"], ["--ext", ".js,.mjs"]];

describe("on generated projects", { concurrency: 2 }, () => {
  for (const [version, toolchain, name, traits] of SETUPS) {
    const options = fullTier({ except: version === "10" });

    test(`keg-lint does what ESLint ${version} does`, options, async (t) => {
      const random = seeded(10);
      const { project, twice } = createWorkspace(t, toolchain, name);
      if (traits.isFlat) project.env.ESLINT_USE_FLAT_CONFIG = "true";
      const table = optionTable((await project.eslint(["--help"])).stdout);
      let written = 0;

      for (let round = 0; round < 2 * PROJECTS || written === 0; round++) {
        assert.ok(written > 0 || round < 30, "No command has written a file.");
        const layout = generateLayout(random, { ...traits, hasOwnConfigs: true });
        const { args, input } = commandLine(random, table, layout.sources);
        const outcomes = (command) =>
          twice(layout, async () => {
            const { code, stdout, stderr } = await command(args, { input, timeout: 60_000 });
            return { code, stdout: steady(stdout), stderr: steady(stderr) };
          });
        const expected = await outcomes((...call) => project.eslint(...call));
        const actual = await outcomes((...call) => project.bin("keg-lint", ...call));
        const title = `seed ${random.seed}, round ${round}: ${quote(args)}`;
        await t.test(title, () => assert.deepEqual(actual, expected));
        written += countWritten(expected);
      }
    });

    test(`a save, :KegFix and :KegLint do what ESLint ${version} does`, options, async (t) => {
      const random = seeded(10);
      const { project, twice } = createWorkspace(t, toolchain, name);
      const seen = new Set();

      for (let round = 0; round < PROJECTS; round++) {
        const layout = generateLayout(random, traits);
        for (const kind of layout.kinds) seen.add(kind);
        // ESLint 8 has no --ext for a flat config.
        const flags = [
          ...random.pick(EDITOR_FLAGS.slice(0, /flat/.test(version) ? -1 : undefined)),
        ];
        // Without this, keg holds back the fixes after which that version would fail.
        if (version === "9") flags.push("--pass-on-unpruned-suppressions");

        async function ask(request) {
          const eslintFlags = quote(flags);
          const { result, error } = await project.request({ ...request, options: { eslintFlags } });
          if (error) assert.equal(`${request.command} ${error.kind}`, "fix syntax", error.message);
          for (const failure of result?.failures ?? []) assert.match(failure, /Parsing error/);
          return result;
        }

        async function save() {
          for (const file of layout.sources) {
            const text = project.read(file);
            const result = await ask({ command: "fix", file, text });
            if (result && result.text !== text) project.write(file, result.text);
          }
        }

        async function fixAndList() {
          const paths = [project.root];
          const { writes } = await ask({ command: "fix-paths", paths });
          for (const { path, base64 } of writes) fs.writeFileSync(path, base64, "base64");
          const { found } = await ask({ command: "lint-files", paths });
          return { listed: found.map(({ file, result }) => [file, places(result.problems)]) };
        }

        async function fixCold(paths) {
          const { stdout, stderr } = await project.eslint([...flags, "--fix", "-f=json", ...paths]);
          assert.ok(stdout, stderr);
          const results = JSON.parse(stdout).filter(({ messages }) => messages.length > 0);
          return { listed: results.map(({ filePath, messages }) => [filePath, places(messages)]) };
        }

        for (const [what, real, keg] of [
          ["a save", async () => void (await fixCold(layout.sources)), save],
          [":KegFix and :KegLint", () => fixCold(["."]), fixAndList],
        ]) {
          const [expected, actual] = [await twice(layout, real), await twice(layout, keg)];
          await t.test(`seed ${random.seed}, round ${round}: ${what} ${quote(flags)}`, () => {
            assert.deepEqual(actual, expected);
            if (!process.env.KEG_SEED) assert.ok(countWritten(expected) > 0);
          });
        }
      }
      const all = KINDS + Number(traits.hasOwnConfigs ?? 0) + Number(traits.hasSuppressions ?? 0);
      if (!process.env.KEG_SEED) assert.equal(seen.size, all, [...seen].join());
    });
  }
});

test("a directory that cannot be read is named, and the others are listed", async (t) => {
  const { project, twice } = createWorkspace(t, "current", "eslint");
  const files = { "eslint.config.js": flat({ semi: 2 }), "locked/a.js": "", "open/a.js": "f()" };
  await twice({ files, links: {}, hardLinks: {}, modes: { locked: 0 } }, async () => {
    const isLocked = /EACCES/.test((await project.eslint(["."])).stderr);
    const { result } = await project.request({ command: "lint-paths", paths: [project.root] });
    assert.equal(result.items.length, 1);
    assert.equal(
      /^EACCES.*locked'$/.test(result.failures.join()),
      isLocked,
      result.failures.join(),
    );
  });
});
