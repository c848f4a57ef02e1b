import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { createProject } from "../support/project";
import { fullTier } from "../support/tiers";
import { compare } from "./differential";

const input = 'export const a = "b"\n';
const fixed = "export const a = 'b';\n";
const manifest = (xo) => ({ type: "module", devDependencies: { xo: "*" }, xo });

/** The last column is the exit code for piped text with problems. */
const VERSIONS = [
  ["xo", "xo", "dist/cli.js", 0],
  ["xo from before its flat config", "xo-old", "cli.js", 1],
];

describe("each version of xo", { concurrency: 2 }, () => {
  test("a timer that outlasts xo's exit does not spoil its fixed text", async (t) => {
    const config = "setTimeout(() => {}, 600_000); export default {};";
    const project = createProject(t, { "package.json": manifest(), "xo.config.js": config }, "xo");
    const result = await project.bin("keg-lint", ["--stdin", "--fix-to-stdout"], { input });
    assert.deepEqual(result, { code: 0, stdout: fixed, stderr: "" });
  });

  for (const [title, toolchain, script, stdinCode] of VERSIONS) {
    function projectFor(t) {
      const files = { "package.json": manifest(), ".gitignore": "built.js\n", "a.js": input };
      return createProject(t, { ...files, "b.js": "zz();\n", "built.js": input }, toolchain);
    }

    test(
      `keg-lint does what ${title} does`,
      fullTier({ except: toolchain === "xo" }),
      async (t) => {
        const project = projectFor(t);
        const xo = (args, options) =>
          project.node([project.path(`node_modules/xo/${script}`), ...args], options);
        await compare(project, "keg-lint", xo, [
          ["", 1],
          ["--fix a.js", 0],
        ]);
        await t.test("with each way to pipe text", fullTier(), () =>
          compare(project, "keg-lint", xo, [
            ["--stdin --stdin-filename a.js --reporter json", stdinCode, { input: "zz()\n" }],
            ["--stdin --fix", 0, { input }],
            ["--stdin=true --fix", 0, { input }],
          ]),
        );
        const workers = await project.workers();
        for (const text of ["export const a = 1;\n", "export const a = 2;\n"]) {
          project.write("a.js", text);
          assert.equal((await project.bin("keg-lint", ["a.js"])).code, 0);
        }
        assert.deepEqual(await project.workers(), workers);

        await t.test("with more texts to fix", fullTier(), async () => {
          const result = await project.bin("keg-lint", ["--stdin", "--fix-to-stdout"], { input });
          assert.deepEqual(result, { code: 0, stdout: fixed, stderr: "" });

          // No tsconfig has this file, and the text needs two passes.
          project.write("c.ts", "export const saved = 1;\n");
          const typed = ["--stdin", "--stdin-filename", "c.ts", "--fix"];
          assert.deepEqual(await project.bin("keg-lint", typed, { input }), result);
        });
      },
    );

    test(`${title} serves an editor`, fullTier({ except: toolchain === "xo" }), async (t) => {
      const project = projectFor(t);
      assert.equal(await project.fix("a.js"), fixed);
      assert.deepEqual(await project.lint("b.js"), ["no-undef"]);
      assert.deepEqual(await project.lint("built.js"), []);
      assert.deepEqual(await project.lint("notes.txt", "a b\n"), []);
    });

    test(
      `${title} follows its options, until the project has an ESLint config`,
      fullTier(),
      async (t) => {
        const project = projectFor(t);
        assert.equal(await project.fix("a.js"), fixed);
        project.write({
          "package.json": manifest({ semicolon: false }),
          "c.ts": "export const c = 1\n",
        });
        assert.equal(await project.fix("a.js"), "export const a = 'b'\n");
        assert.equal(await project.fix("c.ts", input), "export const a = 'b'\n");

        project.write("eslint.config.js", "export default [{ rules: { semi: 2 } }];");
        assert.deepEqual(await project.lint("a.js"), ["semi"]);
      },
    );
  }
});
