// A project's scripts say which tool does what to which file.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { createProject, flat } from "../support/project";
import { BIOME, OXFMT, OXLINT, STYLELINT, createToolProject, found } from "./support";

const MESSY = "if(a){b()}\n";
/** None of these says anything of the project's other files. */
const OTHERS = { codegen: "prettier --write generated", "format:file": "prettier --write" };
const manifest = (scripts) => ({ scripts, devDependencies: { prettier: "*" } });

async function inBulk(project, path = ".") {
  const ask = async (command, more) =>
    (await project.request({ command, paths: [project.path(path)], ...more })).result;
  const { items, failures } = await ask("lint-paths", { checksFormat: true });
  const { writes } = await ask("fix-paths");
  assert.deepEqual(failures, []);
  const sources = (paths) =>
    [...new Set(paths)]
      .map((each) => each.slice(project.root.length + 1))
      .filter((each) => each.endsWith(".js"))
      .sort();
  return [sources(items.map(({ filename }) => filename)), sources(writes.map((each) => each.path))];
}

describe("a project's scripts", { concurrency: 2 }, () => {
  for (const [format, config] of [
    ["oxfmt src '!gen'", OXFMT],
    ["prettier --write '{./src,./absent}/**/*.(js|ts)' '!src/@(gen|x)'", { ".prettierrc": {} }],
    ["biome format --write src/a.js", BIOME],
  ]) {
    test(`work on many files keeps to the paths of: ${format}`, async (t) => {
      const files = { "src/a.js": MESSY, "src/gen/b.js": MESSY, "vendor/c.js": MESSY };
      const project = createToolProject(t, {
        "package.json": { scripts: { format, ...OTHERS } },
        ...files,
      });
      project.write(config);
      project.install("current", ["prettier"]);
      assert.deepEqual(await inBulk(project), [["src/a.js"], ["src/a.js"]]);
      assert.deepEqual(await inBulk(project, "vendor"), [["vendor/c.js"], ["vendor/c.js"]]);
      assert.notEqual(await project.fix("vendor/c.js"), MESSY);
      assert.equal((await project.fix("src/gen/b.js")) === MESSY, format.includes("!"));
    });
  }

  test("a call is found however it is made, and is followed or named", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": flat({ semi: 2 }),
      "strict.js": flat({ "no-var": 2 }),
      ".cache/eslint": "",
      "src/a.js": "var a\n",
    });
    for (const [lint, isFollowed] of [
      ["eslint -c strict.js --cache --cache-location .cache/", true],
      ["npm run eslint -- -c strict.js", true],
      ["node node_modules/eslint/bin/eslint.js -c strict.js", true],
      ["time npx -y eslint_d -c strict.js --no-cache --ignore-pattern '$a'", true],
      ["dotenv -- eslint -c strict.js", false],
      ['concurrently "eslint -c strict.js" tsc', false],
    ]) {
      project.write("package.json", { scripts: { lint, eslint: "eslint src" } });
      assert.deepEqual(await project.lint("src/a.js"), [isFollowed ? "no-var" : "semi"], lint);
      const { stdout } = await project.bin("keg", ["doctor", "src/a.js"]);
      assert.equal(/passes -c, which keg does not/.test(stdout), !isFollowed, lint);
    }
  });

  test("a script that runs others has all their calls", async (t) => {
    const lint = "npm run a -- --fix && npm run b";
    const project = createProject(t, {
      "package.json": { scripts: { lint, a: "eslint src", b: "eslint -c strict.js test" } },
      "eslint.config.js": flat({ semi: 2 }),
      "strict.js": flat({ "no-var": 2 }),
    });
    assert.deepEqual(await project.lint("src/a.js", "var a\n"), ["semi"]);
    assert.deepEqual(await project.lint("test/a.js", "var a\n"), ["no-var"]);
  });

  test("a script for a part of the project does not limit the rest", async (t) => {
    const scripts = { format: "nx format:write", "format:docs": "prettier --write docs" };
    const project = createProject(t, {
      "package.json": manifest(scripts),
      "a.js": MESSY,
      "docs/a.md": "",
    });
    assert.deepEqual((await inBulk(project))[1], ["a.js"]);
  });

  test("a file that only the linter's script reaches is fixed, and not formatted", async (t) => {
    const scripts = { lint: "oxlint .", format: "oxfmt src" };
    const files = { "top.js": "let  a = 1  ;\nexport {a}\n", "src/a.js": "" };
    const project = createToolProject(t, { "package.json": { scripts }, ...OXLINT, ...files });
    const { result } = await project.request({ command: "fix-paths", paths: [project.root] });
    assert.deepEqual(
      result.writes.map(({ base64 }) => atob(base64)),
      ["const  a = 1  ;\nexport {a}\n"],
    );
  });

  test("a flag that no tool takes is refused", async (t) => {
    const project = createToolProject(t, { ...OXFMT, "a.js": MESSY });
    const request = { paths: [project.root], options: { eslintListFlags: ["--dif"] } };
    for (const command of ["lint-paths", "fix-paths"]) {
      const { error } = await project.request({ command, ...request });
      assert.match(error.message, /^Unknown flag --dif/);
    }
  });

  test("Biome does not format where they only lint with it", async (t) => {
    const project = createToolProject(t, {
      "package.json": manifest({ lint: "biome lint" }),
      "biome.json": {},
      "a.js": MESSY,
    });
    project.install("current", ["prettier"]);
    assert.equal(await project.fix("a.js"), MESSY);
    assert.deepEqual(await inBulk(project), [[], []]);
    const { stdout } = await project.bin("keg", ["doctor", "a.js"]);
    assert.match(stdout, /The scripts use Biome only to lint/);

    project.write("package.json", manifest({ lint: "biome lint", f: "npx @biomejs/biome format" }));
    assert.equal(await project.fix("a.js"), "if (a) {\n\tb();\n}\n");
    project.write({ "package.json": manifest({ lint: "biome lint" }), ...BIOME });
    assert.equal(await project.fix("a.js"), "if (a) {\n   b();\n}\n");

    for (const lint of ["biome lint", "biome check --formatter-enabled=false"]) {
      project.write("package.json", manifest({ lint, format: "prettier --write ." }));
      assert.equal(await project.fix("a.js"), "if (a) {\n  b();\n}\n");
    }
  });

  test("a package's script does not hide the root's", async (t) => {
    const project = createToolProject(t, {
      "package.json": { scripts: { lint: "biome check" } },
      "p/package.json": { scripts: { format: "biome format --write" } },
      ...BIOME,
    });
    assert.deepEqual(await project.lint("p/a.js", "debugger;\n"), ["lint/suspicious/noDebugger"]);
  });

  test("each file gets the flags of the call that reaches it", async (t) => {
    const text = "var a = 1;\nuse(a);\nexport {};\n";
    const project = createToolProject(t, {
      "package.json": { scripts: { lint: "oxlint -c strict.json test && oxlint src" } },
      "strict.json": OXLINT[".oxlintrc.json"],
      "src/a.js": text,
      "src/b.js": "debugger;\n",
      "test/a.js": text,
    });
    assert.deepEqual(await found(project, "src/a.js"), []);
    assert.deepEqual(await found(project, "test/a.js"), ["1 eslint(no-var)"]);
    assert.deepEqual(await inBulk(project), [["src/b.js", "test/a.js"], ["test/a.js"]]);
  });

  test("a save passes over what oxlint's search does", async (t) => {
    const project = createToolProject(t, {
      "p/package.json": { scripts: { lint: "oxlint" } },
      ".eslintignore": "old.js\n",
    });
    assert.deepEqual(await found(project, "p/a.js", "debugger;\n"), ["1 eslint(no-debugger)"]);
    for (const file of ["p/a.min.js", "p/old.js"])
      assert.deepEqual(await found(project, file, "debugger;\n"), []);
  });

  test("Stylelint's syntax and exclusions hold for the files that they name", async (t) => {
    const { rules } = STYLELINT[".stylelintrc.json"];
    const lint = "stylelint '**/*.vue' '!old/**' --custom-syntax postcss-html --ip 'vendor/**'";
    const project = createToolProject(t, {
      "package.json": { scripts: { lint } },
      ".stylelintrc.json": { rules },
    });
    assert.deepEqual(await project.lint("a.vue", "<style>a {}</style>\n"), ["block-no-empty"]);
    assert.deepEqual(await project.lint("a.css", "a {}\n"), ["block-no-empty"]);
    assert.deepEqual(await project.lint("vendor/a.css", "a {}\n"), []);
    assert.deepEqual(await project.lint("old/a.vue", "<style>a {}</style>\n"), []);

    project.write({
      "package.json": { scripts: { lint: "stylelint 'src/**/*.(css|scss)'" } },
      ".stylelintrc.json": { rules, customSyntax: "postcss-scss" },
    });
    for (const file of ["src/a.scss", "stories/a.scss"])
      assert.deepEqual(await project.lint(file, "a {}\n"), ["block-no-empty"]);
    assert.deepEqual(await project.lint("a.less", "a { .m(); }\n"), []);
  });

  test("without one, Stylelint runs beside its outermost config", async (t) => {
    const project = createToolProject(t, {
      ...STYLELINT,
      ".stylelintignore": "p/vendor\n",
      "p/package.json": {},
      "p/.stylelintrc.json": STYLELINT[".stylelintrc.json"],
    });
    assert.deepEqual(await project.lint("p/a.css", "a {}\n"), ["block-no-empty"]);
    assert.deepEqual(await project.lint("p/vendor/a.css", "a {}\n"), []);
  });
});
