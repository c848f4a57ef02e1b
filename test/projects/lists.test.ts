// Which files :KegLint, :KegFix and :KegQuery take in.
import assert from "node:assert/strict";
import fs from "node:fs";
import { relative } from "node:path";
import { describe, test } from "node:test";
import { createProject, flat } from "../support/project";
import { fullTier } from "../support/tiers";

const BAD = "f()\n";
const MARK = 'require("fs").writeFileSync(process.env.HOME + "/ran", "");';
const ignoring = (...ignores) =>
  `module.exports = [{ ignores: ${JSON.stringify(ignores)} }, { rules: { semi: 2 } }];\n`;

async function ask(project, command, { paths = ["."], ...more } = {}) {
  const request = { command, paths: paths.map((path) => project.path(path)), ...more };
  const { result, error } = await project.request(request);
  assert.equal(error, undefined);
  const names = (result.items ?? result.writes).map((each) => each.filename ?? each.path);
  return { ...result, names: names.map((name) => relative(project.root, name)) };
}

describe("lists", { concurrency: 2 }, () => {
  for (const [tools, name, isFlat] of [
    ["current", "eslint", true],
    ["eslint9", "eslint", true],
    ["eslint8", "eslint", true],
    ["eslint8", "eslint", false],
    ["old", "eslint7", false],
    ["old", "eslint6", false],
    ["old", "eslint5", false],
    ["old", "eslint4", false],
  ]) {
    const title = `${tools} ${name}, ${isFlat ? "flat" : "eslintrc"}`;
    test(
      `pass over vendored code with a config (${title})`,
      fullTier({ except: tools === "current" }),
      async (t) => {
        const files = isFlat
          ? {
              "eslint.config.js": ignoring("vendor/"),
              "vendor/lib/eslint.config.js": MARK + flat({ semi: 2 }),
            }
          : {
              ".eslintrc.json": { root: true, rules: { semi: 2 } },
              ".eslintignore": "vendor/",
              "vendor/lib/.eslintrc.js": `${MARK} module.exports = { rules: { semi: 2 } };`,
            };
        const sources = { "a.js": BAD, "src/[b].js": BAD, "vendor/lib/c.js": BAD };
        const project = createProject(t, { ...files, ...sources, ".eslintcache": "{}" }, null);
        project.install(tools, [name]);
        const selector = 'Identifier[name="f"]';
        for (const command of ["lint-paths", "fix-paths", "query"]) {
          const { names, failures } = await ask(project, command, { selector });
          assert.deepEqual({ names, failures }, { names: ["a.js", "src/[b].js"], failures: [] });
        }
        assert.ok(!project.exists("../ran"));

        const workers = await project.workers();
        project.write({ "a.js": null, "src/new.js": BAD });
        assert.deepEqual((await ask(project, "lint-paths")).names, ["src/[b].js", "src/new.js"]);
        // These two list each directory as they look for its config, and remember that.
        if (!/[45]$/.test(name)) assert.deepEqual(await project.workers(), workers);
        assert.ok(project.exists(".eslintcache"));
      },
    );
  }

  for (const tools of ["eslint9", "current"]) {
    test(
      `give a package its config, and the root's ignores as its version does (${tools})`,
      fullTier({ except: tools === "current" }),
      async (t) => {
        const project = createProject(
          t,
          {
            "eslint.config.js": ignoring("**/dist/", "**/*.gen.js"),
            "pkg/eslint.config.js": flat({ "no-var": 2 }),
            ...Object.fromEntries(
              ["a.js", "a.gen.js", "dist/a.js"].map((name) => [`pkg/${name}`, "var a\n"]),
            ),
          },
          tools,
        );
        const cold = JSON.parse((await project.eslint(["-f", "json", "."])).stdout)
          .filter(({ messages }) => messages.length > 0)
          .map(({ filePath }) => relative(project.root, filePath));
        const { names, items } = await ask(project, "lint-paths");
        assert.deepEqual(names, cold);
        for (const { code, text } of items) assert.match(`${code} ${text}`, /no-var/);
      },
    );
  }

  test(
    "a save leaves vendored code alone as ESLint 9 does, but not a workspace",
    fullTier(),
    async (t) => {
      const own = (directory) => ({
        [`${directory}/package.json`]: {},
        [`${directory}/eslint.config.js`]: flat({ semi: 2 }),
      });
      const project = createProject(
        t,
        {
          "package.json": { workspaces: ["packages/*"] },
          "eslint.config.js": ignoring("vendor/", "packages/"),
          "vendor/lib/.git": "",
          ...own("vendor/lib"),
          ...own("packages/a"),
        },
        "eslint9",
      );
      assert.equal(await project.fix("vendor/lib/a.js", BAD), BAD);
      assert.equal(await project.fix("packages/a/a.js", BAD), "f();\n");
      project.write("eslint.config.js", ignoring("packages/"));
      assert.equal(await project.fix("vendor/lib/a.js", BAD), "f();\n");
    },
  );

  test("go by the root's .eslintignore in a package with its own, and end where links go round", async (t) => {
    const rc = { root: true, rules: { semi: 2 } };
    const project = createProject(
      t,
      {
        ".eslintrc.json": rc,
        ".eslintignore": "dist/\n*.gen.js",
        "pkg/.eslintrc.json": rc,
        "pkg/.eslintignore": "own.js",
        ...Object.fromEntries(
          ["a.js", "own.js", "a.gen.js", "dist/a.js"].map((name) => [`pkg/${name}`, BAD]),
        ),
      },
      "eslint8",
    );
    for (const name of ["pkg/up", "pkg/up-again"]) project.link(name, "..");
    assert.deepEqual((await ask(project, "lint-paths")).names, ["pkg/a.js"]);
  });

  test("find packages below a root without a config, and buffers without a file", async (t) => {
    const project = createProject(t, {
      "apps/web/eslint.config.js": ignoring("vendor/"),
      "apps/web/vendor/eslint.config.js": flat({ semi: 2 }),
      "apps/web/a.js": BAD,
      "loose.js": BAD,
    });
    const unsaved = ["new/b.js", "vendor/c.js", "d.txt"].map((name) => ({
      file: project.path(`apps/web/${name}`),
      lines: ["f()"],
      format: { fileformat: "unix", bom: false, finalNewline: true },
    }));
    const { names, failures } = await ask(project, "lint-paths", { unsaved });
    assert.deepEqual([names, failures], [["apps/web/a.js", "apps/web/new/b.js"], []]);
  });

  test("need no worker for a package that is unchanged, and miss no change", async (t) => {
    const config = `require("fs").appendFileSync(process.env.HOME + "/loaded", __dirname.at(-1));
module.exports = [{ rules: require("../rules.json") }];`;
    const project = createProject(t, {
      "rules.json": { semi: 2 },
      ...{ "a/eslint.config.js": config, "a/src/x.js": BAD },
      ...{ "b/eslint.config.js": config, "b/src/x.js": BAD },
    });
    project.env.KEG_MAX_WORKERS = "1";
    async function after(files, more = {}) {
      project.write({ ...files, "../loaded": "" });
      const { names } = await ask(project, "lint-paths", { paths: ["a", "b"], ...more });
      return [names.join(), project.read("../loaded")];
    }
    assert.deepEqual(await after({}), ["a/src/x.js,b/src/x.js", "ab"]);
    assert.deepEqual(await after({}), ["a/src/x.js,b/src/x.js", ""]);
    assert.deepEqual(await after({ "a/src/x.js": "f();" }), ["b/src/x.js", "a"]);
    assert.deepEqual(await after({ "a/src/y.js": BAD }), ["a/src/y.js,b/src/x.js", ""]);
    const unsaved = [
      {
        file: project.path("a/src/y.js"),
        lines: ["f();"],
        format: { fileformat: "unix", bom: false, finalNewline: true },
      },
    ];
    assert.deepEqual(await after({}, { unsaved }), ["b/src/x.js", ""]);
    assert.deepEqual(await after({}), ["a/src/y.js,b/src/x.js", ""]);
    assert.equal((await after({ "rules.json": {} }))[0], "");
  });

  test("notice in an unchanged package that a native resolver finds another file", async (t) => {
    const config = `const { importX } = require("eslint-plugin-import-x");
const resolver = require("eslint-import-resolver-typescript").createTypeScriptImportResolver();
module.exports = [{ plugins: { x: importX }, rules: { "x/no-unresolved": 2 },
  settings: { "import-x/resolver-next": [resolver] } }];`;
    const files = { "a/eslint.config.js": config, "a/x.js": 'import "../dist/made";' };
    const project = createProject(t, { ...files, "dist/other.js": "" }, "plugins");
    const list = () => ask(project, "lint-paths", { paths: ["a"] });
    const first = await list();
    assert.deepEqual([first.names, first.directories], [["a/x.js"], undefined]);
    assert.deepEqual(await list(), first);
    project.write("dist/made.js", "");
    assert.deepEqual((await list()).names, []);
  });

  test(":KegFix takes each file through its passes once, in ESLint's order", async (t) => {
    const rule = `{ meta: { fixable: "code" }, create: (context) => ({ Program(node) {
      const text = context.sourceCode.text;
      const line = require("path").relative(".", context.filename) + " " + text;
      require("fs").appendFileSync(process.env.HOME + "/linted", line);
      if (text.startsWith("x")) context.report({ node, message: "x", fix: (f) => f.removeRange([0, 1]) });
    } }) }`;
    const project = createProject(t, {
      "eslint.config.js": `module.exports = [{ ignores: ["*.config.js"] },
        { plugins: { p: { rules: { r: ${rule} } } }, rules: { "p/r": 2 } }];`,
      "b/c.js": "xxc\n",
      "B.js": "clean\n",
      "z.js": "xz\n",
    });
    const { writes } = await ask(project, "fix-paths");
    assert.equal(
      project.read("../linted"),
      "B.js clean\nb/c.js xxc\nb/c.js xc\nb/c.js c\nz.js xz\nz.js z\n",
    );
    assert.deepEqual(
      writes.map(({ base64 }) => atob(base64)),
      ["c\n", "z\n"],
    );
  });

  test(":KegFix leaves to each tool its own files, and writes a linked file once", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": `module.exports = [{ ignores: ["styled.js"] }, { rules: { "no-var": 2 } }];\n`,
      ".prettierrc": "{}\n",
      ".prettierignore": "linted.js\n*.config.js\n*.json\n",
      ...Object.fromEntries(["both", "styled", "linted"].map((each) => [`${each}.js`, "var  a"])),
      "broken/eslint.config.js": "throw new Error('not today');",
      "broken/a.js": "var  a",
    });
    project.link("alias.js", "both.js");
    fs.linkSync(project.path("linted.js"), project.path("twin.js"));
    project.write(".prettierignore", `${project.read(".prettierignore")}twin.js\n`);
    const { names, writes, failures } = await ask(project, "fix-paths");
    assert.deepEqual(
      Object.fromEntries(names.map((name, index) => [name, atob(writes[index].base64)])),
      { "both.js": "let a;\n", "styled.js": "var a;\n", "linted.js": "let  a" },
    );
    assert.deepEqual(failures, ["ESLint failed with eslint.config.js: not today"]);
  });

  test("a config can take in installed files by patterns that it imports", async (t) => {
    const project = createProject(t, {
      "eslint.config.js": 'module.exports = require("./shared.cjs");',
      "shared.cjs": ignoring("!node_modules/", "node_modules/*", "!node_modules/mine/"),
      "node_modules/mine/eslint.config.js": MARK,
      "node_modules/mine/a.js": BAD,
      "node_modules/other/a.js": BAD,
    });
    assert.deepEqual(await project.lint("node_modules/mine/a.js"), ["semi"]);
    assert.deepEqual(await project.lint("node_modules/other/a.js"), []);
    assert.deepEqual((await ask(project, "lint-paths")).names, ["node_modules/mine/a.js"]);
    assert.ok(!project.exists("../ran"));
    assert.equal((await project.workers()).length, 1);
  });

  for (const tools of ["xo", "xo-old"]) {
    test(`cover what xo does (${tools})`, fullTier(), async (t) => {
      const text = "export const a = 1\n";
      const project = createProject(
        t,
        {
          "package.json": {
            type: "module",
            devDependencies: { xo: "*" },
            xo: { ignores: ["gen/**"] },
          },
          ".gitignore": "built/\n",
          ...Object.fromEntries(
            ["a.js", "src/b.js", "gen/c.js", "built/d.js", "dist/e.js"].map((name) => [name, text]),
          ),
        },
        tools,
      );
      for (const command of ["lint-paths", "fix-paths"]) {
        const { names, failures } = await ask(project, command);
        assert.deepEqual([names, failures], [["a.js", "src/b.js"], []]);
      }
      const workers = await project.workers();
      project.write("src/new.js", text);
      const { names } = await ask(project, "lint-paths", { paths: ["src", "gen"] });
      assert.deepEqual(names, ["src/b.js", "src/new.js"]);
      if (tools === "xo") assert.deepEqual(await project.workers(), workers);
    });
  }
});
