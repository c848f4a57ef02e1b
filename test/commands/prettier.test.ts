import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { createProject } from "../support/project";
import { fullTier } from "../support/tiers";
import { compare } from "./differential";

const FILES = {
  ".prettierrc": '{ "singleQuote": true }\n',
  ".prettierignore": "ignored.js\n",
  "ignored.js": "f( 1 )\n",
  "src/ugly.js": 'f( "é" )\n',
  "src/style.css": "a{color:red}\n",
  "src/pretty.js": "f(1);\n",
  "broken.js": "let = = 1\n",
};
const input = '"😀";\nf( "a" )\ng( 2 )\n';

const VERSIONS = [
  [1, "old", "prettier1"],
  [2, "old", "prettier2"],
  [3, "current", "prettier"],
];

const TABLE = [
  ["--check 'src/*'", 1],
  ["-l src/ugly.js", 1],
  ["--write --no-semi 'src/*' ignored.js broken.js", 2],
  ["src/ugly.js src/style.css --tab-width=8", 0],
  ["--stdin-filepath a.js --range-start 6 --range-end 14", 0, { input }],
  ["--stdin-filepath=ignored.js", 0, { input }],
  ["--stdin-filepath a.js", 2, { input: FILES["broken.js"] }],
  ["--parser css --use-tabs", 0, { input: FILES["src/style.css"] }],
  ["--trailing-comma wrong -l src/ugly.js", 1],
  ["--config absent.json --check src/ugly.js", 2],
  ["--find-config-path src/ugly.js", 0],
  ["--version", 0],
];

const NEWEST = [
  ["--check .", 2],
  ["--write src", 0],
  ["--check absent.js", 2],
  ["--check ugly.js", 1, { cwd: "src" }],
  ["--stdin-filepath a.unknown", 2, { input }],
  ["--stdin-filepath a.js --check", 1, { input }],
  ["--stdin-filepath a.js --cursor-offset 9 --no-config", 0, { input }],
  ["--stdin-filepath a.js", 0, { input: "" }],
  ["--file-info ignored.js", 0],
  ["--experimental-cli --no-cache --check src/ugly.js", 1],
  ["--help", 0],
];

describe("each version of Prettier", { concurrency: 2 }, () => {
  for (const [major, toolchain, name] of VERSIONS) {
    test(
      `keg-format does what Prettier ${major} does, and follows its config`,
      fullTier({ except: major === 3 }),
      async (t) => {
        const project = createProject(t, FILES, null);
        project.install(toolchain, [name]);
        const table = major === 3 ? [...TABLE, ...NEWEST] : TABLE;
        await compare(project, "keg-format", (...call) => project.prettier(...call), table);

        const asAle = () =>
          project.bin("keg-format", ["--stdin-filepath", "a.js", "--stdin"], { input: 'f( "a" )' });
        assert.deepEqual(await asAle(), { code: 0, stdout: "f('a');\n", stderr: "" });
        project.write(".prettierrc", '{ "semi": false }\n');
        assert.equal((await asAle()).stdout, 'f("a")\n');
        project.write(".prettierignore", "a.js\n");
        assert.equal((await asAle()).stdout, 'f( "a" )');
      },
    );

    test(
      `Prettier ${major} stays warm while files change, and sees each change`,
      fullTier({ except: major === 3 }),
      async (t) => {
        const project = createProject(t, FILES, null);
        project.install(toolchain, [name]);
        const list = async () => (await project.bin("keg-format", ["-l", "src/*.js"])).stdout;
        assert.equal(await list(), "src/ugly.js\n");
        const workers = await project.workers();
        project.write({ "src/ugly.js": "f();\n", "src/new.js": "f( )" });
        assert.equal(await list(), "src/new.js\n");
        assert.deepEqual(await project.workers(), workers);
        project.write("src/.prettierrc", '{ "semi": false }');
        assert.equal(await list(), "src/new.js\nsrc/pretty.js\nsrc/ugly.js\n");
      },
    );
  }
});
