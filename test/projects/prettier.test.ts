// Where Prettier applies, and where it leaves a file alone.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createProject } from "../support/project";
import { coldFormat } from "../support/reference";
import { fullTier } from "../support/tiers";

const PLUGIN = `module.exports = {
  languages: [{ name: "foo", extensions: [".foo"], parsers: ["foo"] }],
  parsers: { foo: { parse: () => ({}), astFormat: "foo", locStart: () => 0, locEnd: () => 0 } },
  printers: { foo: { print: (_, options) => JSON.stringify([options.fooOn, options.fooSize]) } },
  options: {
    fooOn: { type: "boolean", category: "Foo", default: false },
    fooSize: { type: "int", category: "Foo", default: 0 },
  },
};`;
const [UGLY, PRETTY] = ["f( 1 )\n", "f(1);\n"];
const notes = async (project, file) =>
  (await project.request({ command: "format", file, text: UGLY })).result.notes.join("\n");

test("any .prettierignore up to the repository's root leaves a file alone", async (t) => {
  const project = createProject(t, {
    "../.prettierignore": "c.js",
    ".prettierignore": "pkg/a.js",
    "pkg/.prettierignore": "b.js",
    "pkg/.prettierrc": "{}",
  });
  for (const cwd of [".", "pkg"]) {
    for (const [name, expected] of Object.entries({ a: UGLY, b: UGLY, c: PRETTY })) {
      const file = project.path(`pkg/${name}.js`);
      const { stdout } = await project.bin("keg-fix", [file], { cwd, input: UGLY });
      assert.equal(stdout, expected, `${name} from ${cwd}`);
    }
  }
  assert.match(await notes(project, "pkg/b.js"), /"b\.js" in .*pkg\/\.prettierignore:1/);
});

test("the ignore files of a project hold in its submodules and nested repositories", async (t) => {
  const project = createProject(t, {
    ".prettierrc": "{}",
    ".prettierignore": "vendor/",
    ".gitignore": "clones/",
    "vendor/lib/.git": "gitdir: ../../.git/modules/lib",
    "vendor/lib/.prettierrc": "{}",
    "clones/tool/.git/HEAD": "",
    "own/.git/HEAD": "",
  });
  for (const [file, expected] of [
    ["vendor/lib/a.js", UGLY],
    ["clones/tool/a.js", UGLY],
    ["own/a.js", PRETTY],
  ]) {
    project.write(file, UGLY);
    assert.equal(await coldFormat(project, file), expected, file);
    assert.equal(await project.fix(file), expected, file);
  }
  assert.match(await notes(project, "vendor/lib/a.js"), /"vendor\/" in .*\.prettierignore:1/);
});

test("a .gitignore far above turns off no unrelated project", async (t) => {
  const project = createProject(t, {
    "../.git/HEAD": "",
    "../.gitignore": "*",
    "../.prettierrc": "{}",
    "../plain/package.json": {},
    "../notes/.git/HEAD": "",
    "../notes/.gitignore": "*",
    "../notes/clone/.git/HEAD": "",
  });
  for (const file of ["a.js", "../plain/a.js", "../notes/clone/a.js"]) {
    assert.equal(await project.format(file, UGLY), PRETTY, file);
  }
  assert.equal(await project.format("../.config/a.js", UGLY), UGLY);
});

test("an ignored link into another project is left alone", async (t) => {
  const project = createProject(t, {
    ".prettierrc": "{}",
    ".prettierignore": "vendor",
    "../library/.prettierrc": "{}",
  });
  project.link("vendor", "../library");
  assert.equal(await project.format("vendor/a.js", UGLY), UGLY);
});

test(".gitignore counts for Prettier 3, and not for Prettier 2", async (t) => {
  const project = createProject(t, { ".prettierrc": "{}", ".gitignore": "out/", "out/a.js": UGLY });
  assert.equal(await project.format("out/a.js"), UGLY);
  assert.match(await notes(project, "out/a.js"), /\.gitignore:1/);
  project.install("old", ["prettier2"]);
  assert.equal(await project.format("out/a.js"), PRETTY);
  assert.equal(await coldFormat(project, "out/a.js"), PRETTY);
});

test("Prettier runs where it is configured or listed, and nowhere else", async (t) => {
  const project = createProject(t, {
    ".editorconfig": "[*]\nindent_style=tab",
    "listed/package.json": { devDependencies: { prettier: "*" } },
    "key/package.json": { prettier: { semi: false } },
    "hoisted/package.json": {},
  });
  const source = "if(a){b()}";
  assert.equal(await project.format("a.js", source), source);
  assert.equal(await project.format("hoisted/a.js", source), source);
  assert.match(await notes(project, "a.js"), /No Prettier config/);
  assert.deepEqual(await project.workers(), []);
  assert.equal(await project.format("listed/a.js", source), "if (a) {\n\tb();\n}\n");
  assert.equal(await project.format("key/a.js", source), "if (a) {\n\tb()\n}\n");
});

test("a personal fallback config applies, overrides included, until there is one", async (t) => {
  const project = createProject(t, {
    "../mine/prettier.json": {
      semi: false,
      overrides: [{ files: "*.md", options: { proseWrap: "never" } }],
    },
  });
  const more = { options: { prettierFallbackConfig: project.path("../mine/prettier.json") } };
  const both = async () => [
    await project.fix("src/a.js", UGLY, more),
    await project.fix("a.md", "a\nb\n", more),
  ];
  assert.deepEqual(await both(), ["f(1)\n", "a b\n"]);
  project.write("../mine/prettier.json", { semi: false });
  assert.deepEqual(await both(), ["f(1)\n", "a\nb\n"]);
  project.write(".prettierrc", "{}");
  assert.deepEqual(await both(), [PRETTY, "a\nb\n"]);
});

for (const [toolchain, name] of [
  ["current", "prettier"],
  ["old", "prettier2"],
  ["old", "prettier1"],
]) {
  test(
    `the editor's flags are read by Prettier's own parser (${name})`,
    fullTier({ except: name === "prettier" }),
    async (t) => {
      const project = createProject(
        t,
        {
          "p.cjs": PLUGIN,
          "prettier.config.js": `module.exports = { plugins: [${name === "prettier" ? "require" : ""}("./p.cjs")] };`,
          "a.foo": "x",
          "a.js": 'f( "a" )',
        },
        null,
      );
      project.install(toolchain, [name]);
      const flags = "--foo-on --foo-size 3 --semi=false --single-quote=0 --print-width Infinity";
      for (const file of ["a.foo", "a.js"]) {
        assert.equal(
          await project.format(file, undefined, { options: { prettierFlags: flags } }),
          await coldFormat(project, file, { flags: flags.split(" ") }),
        );
      }
      const format = (prettierFlags) =>
        project.format("a.js", UGLY, { options: { prettierFlags } });
      await assert.rejects(format("--tab-width wide"), /Invalid .*tab-width/);
      await assert.rejects(format("--write a.js"), /takes "a\.js"/);
      assert.equal(project.read("a.js"), 'f( "a" )');
    },
  );
}

test("a package.json that is half edited does not stop Prettier", async (t) => {
  const project = createProject(t, {
    "package.json": '{"a":1,}',
    ".prettierrc": "{}",
    "a.js": UGLY,
  });
  assert.equal(await coldFormat(project, "a.js"), PRETTY);
  assert.equal(await project.format("a.js"), PRETTY);
});
