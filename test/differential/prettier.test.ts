// keg and the project's own Prettier, on generated projects and command lines.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { isDeepStrictEqual } from "node:util";
import { steady } from "../commands/differential";
import { seeded } from "../support/random";
import { ROUNDS, byTier, fullTier } from "../support/tiers";
import { generatedProject } from "./prettier-project";

const VERSIONS = [
  [3, "current", "prettier"],
  [2, "old", "prettier2"],
];
const PROJECTS = byTier("more generated projects", { first: 2, full: 6 }) * ROUNDS;
const MODES = ["--write", "-uw", "-w true", "--write=true", "-uc", "-l", "-lw", "--check --write"];
const PATHS = {
  config: ["prettier.config.js", ".prettierrc"],
  "ignore-path": [".gitignore", "pkg/.prettierignore"],
};

/** The flags in Prettier's help, each with values to try. Those that only print an answer are left out. */
async function optionTable(project) {
  const { stdout } = await project.prettier(["--help"]);
  const rows = Array.from(stdout.matchAll(/^ {2}(?:-\w, )?--([\w-]+)(?: <(.*?)>)?/gm));
  return rows.flatMap(([, name, type]) => {
    if (/^(help|version|support-info|parser|experimental-cli)$/.test(name)) return [];
    if (type === "path") return PATHS[name] ? { name, values: PATHS[name] } : [];
    return { name, values: type === "int" ? ["0", "7", "30"] : type?.split("|") };
  });
}

function commandLine({ below, pick }, table, sources) {
  const flags = Array.from({ length: below(4) }, () => {
    const { name, values } = pick(table);
    if (!values) return [`--${name}`];
    const value = pick(values);
    return pick([[`--${name}=${value}`], [`--${name}`, value]]);
  }).flat();
  if (below(5) === 0) {
    return { args: [...flags, "--stdin-filepath", pick(sources)], input: 'f( "a" )\n' };
  }
  const paths = pick([[pick(sources)], ["."], ["src", "vendor", "linked"], ["**/*.js", "!pkg"]]);
  const mode = pick(MODES).split(" ");
  const args = pick([
    [...mode, ...flags, ...paths],
    [...paths, ...flags, ...mode],
    [...flags, ...mode, "--", ...paths],
  ]);
  // Stdin stays open, as a hook runner leaves it.
  return { args, input: null };
}

const countWritten = ([{ files }]) => Object.values(files).filter((file) => file.wasWritten).length;

describe("on generated projects", { concurrency: 2 }, () => {
  for (const version of VERSIONS) {
    const [major] = version;

    test(
      `keg-format does what Prettier ${major} does`,
      fullTier({ except: major === 3 }),
      async (t) => {
        const random = seeded(1);
        const { project, generate, reset, observe } = generatedProject(t, random, version);
        const table = await optionTable(project);
        let written = 0;

        for (let round = 0; round < 2 * PROJECTS; round++) {
          const { args, input } = commandLine(random, table, generate().sources);
          async function twice(command) {
            reset();
            const once = async () => {
              const { code, stdout, stderr } = await command(args, { input, timeout: 60_000 });
              return { code, stdout: steady(stdout), stderr: steady(stderr) };
            };
            return [await observe(once), await observe(once)];
          }
          const expected = await twice((...call) => project.prettier(...call));
          const actual = await twice((...call) => project.bin("keg-format", ...call));
          const name = `seed ${random.seed}, round ${round}: ${args.join(" ")}`;
          await t.test(name, () => assert.deepEqual(actual, expected));
          written += countWritten(expected);
        }
        assert.ok(written > 0, "No command has written a file.");
      },
    );

    test(
      `a save and :KegFix do what Prettier ${major} does`,
      fullTier({ except: major === 3 }),
      async (t) => {
        const random = seeded(3);
        const { project, generate, reset, observe } = generatedProject(t, random, version);
        const seen = new Set();
        let written = 0;

        for (let round = 0; round < PROJECTS; round++) {
          const { sources, kinds, files } = generate();
          for (const kind of kinds) seen.add(kind);
          const ignoreFiles =
            major === 3 ? [".gitignore", ".prettierignore", "pkg/.prettierignore"] : [];
          const write = (paths) =>
            project.prettier([
              "--write",
              ...ignoreFiles.map((each) => `--ignore-path=${each}`),
              ...paths,
            ]);

          async function save() {
            for (const file of sources) {
              const text = project.read(file);
              const { result, error } = await project.request({ command: "fix", file, text });
              if (error) assert.equal(error.kind, "syntax", error.message);
              else if (result.text !== text) project.write(file, result.text);
            }
          }

          async function fixAll() {
            const request = { command: "fix-paths", paths: [project.root] };
            const { result, error } = await project.request(request);
            assert.ifError(error);
            for (const { path, base64 } of result.writes) fs.writeFileSync(path, base64, "base64");
            return { hasFailed: result.failures.length > 0 };
          }

          async function twice(action) {
            reset();
            return [await observe(action), await observe(action)];
          }
          // Prettier's search stops at a directory that it cannot read, even an ignored one.
          const writeAll = async () => ({
            hasFailed: (await write([".", "!pkg/locked"])).code !== 0,
          });
          for (const [what, real, keg] of [
            ["a save", async () => void (await write(sources)), save],
            [":KegFix", writeAll, fixAll],
          ]) {
            const [expected, actual] = [await twice(real), await twice(keg)];
            written += countWritten(expected);
            await t.test(`seed ${random.seed}, round ${round}: ${what}`, (each) => {
              if (!isDeepStrictEqual(actual, expected)) each.diagnostic(JSON.stringify(files));
              assert.deepEqual(actual, expected);
            });
          }
        }
        assert.ok(written > 0, "No command has written a file.");
        if (!process.env.KEG_SEED) assert.equal(seen.size, major === 3 ? 8 : 7, [...seen].join());
      },
    );
  }
});
