// Monorepos that npm, pnpm and Yarn really install, from the registry that npm is set to use.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { ROOT, createProject, flat, run, toolchain } from "../support/project";
import { places } from "../support/reference";
import { fullTier } from "../support/tiers";

const CACHE = join(ROOT, ".cache/managers");
const registry = execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" }).trim();
const env = {
  ...process.env,
  npm_config_registry: registry,
  npm_config_prefer_offline: "true",
  npm_config_ignore_scripts: "true",
  npm_config_update_notifier: "false",
  YARN_NPM_REGISTRY_SERVER: registry.replace(/\/$/, ""),
  YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
  YARN_GLOBAL_FOLDER: join(CACHE, "yarn"),
  YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
  YARN_ENABLE_HARDENED_MODE: "false",
  YARN_ENABLE_TELEMETRY: "false",
};
const pnpm = [process.execPath, toolchain("managers", "pnpm/bin/pnpm.cjs")];
const yarn = [process.execPath, toolchain("managers", "@yarnpkg/cli-dist/bin/yarn.js")];
const yarnWith = (nodeLinker) => ({
  files: { "yarn.lock": "", ".yarnrc.yml": `nodeLinker: ${nodeLinker}` },
  install: [...yarn, "install"],
  exec: [...yarn, "exec"],
});
const managers = {
  npm: {
    install: ["npm", "install", "--no-audit", "--no-fund"],
    exec: ["npm", "exec", "--no", "--"],
    workspace: "*",
  },
  pnpm: {
    files: { "pnpm-workspace.yaml": "packages: [pkgs/*]" },
    install: [...pnpm, "install", "--no-frozen-lockfile", "--store-dir", join(CACHE, "pnpm")],
    exec: [...pnpm, "exec"],
  },
  Yarn: yarnWith("node-modules"),
  "Yarn's Plug'n'Play": yarnWith("pnp"),
};

const SOURCE = "var unused = f( 1 )\n";
const reporting = (message) =>
  `module.exports = { rules: { r: { create: (c) => ({ Program: (node) => c.report({ node, message: "${message}" }) }) } } };`;

/** ESLint 10 and Prettier 3 at the root, and older ones in one package. */
const monorepo = (workspace) => ({
  "package.json": {
    private: true,
    workspaces: ["pkgs/*"],
    devDependencies: {
      eslint: "10.17.0",
      prettier: "3.10.3",
      "@eslint/js": "10.0.1",
      "eslint-plugin-mine": workspace,
      "prettier-plugin-mine": workspace,
    },
  },
  "eslint.config.mjs": `import js from "@eslint/js"; import mine from "eslint-plugin-mine";
    export default [js.configs.recommended, { plugins: { mine }, rules: { "mine/r": 1 } }];`,
  // Under Plug'n'Play, Prettier's own command does not find a plugin that is only named.
  "prettier.config.mjs":
    'import * as mine from "prettier-plugin-mine"; export default { plugins: [mine] };',
  "a.x": "[1,2]",
  "pkgs/lint/package.json": { name: "eslint-plugin-mine", version: "1.0.0" },
  "pkgs/lint/index.js": reporting("one"),
  "pkgs/format/package.json": { name: "prettier-plugin-mine", version: "1.0.0", main: "index.mjs" },
  "pkgs/format/index.mjs": `export const languages = [{ name: "x", parsers: ["json"], extensions: [".x"] }];`,
  "pkgs/a/package.json": { name: "a" },
  "pkgs/a/eslint.config.js": flat({ semi: 2 }),
  "pkgs/old/package.json": {
    name: "old",
    devDependencies: { eslint: "8.57.1", prettier: "2.8.8" },
  },
  "pkgs/old/.eslintrc.json": { root: true, rules: { "valid-jsdoc": 2, "no-var": 2 } },
  "pkgs/old/.prettierrc": "{}",
  "pkgs/old/.gitignore": "out",
  ...Object.fromEntries([".", "pkgs/a", "pkgs/old"].map((each) => [`${each}/x.js`, SOURCE])),
});

function commandIn(project) {
  return async ([command, ...args], cwd = ".", more = {}) => {
    const result = await run(command, args, { cwd: project.path(cwd), env: { ...env, ...more } });
    assert.ok(result.code === 0 || result.stdout.startsWith("[{"), result.stdout + result.stderr);
    return result.stdout;
  };
}

const listing = (project) =>
  execFileSync("find", [project.root, "-newer", project.path("../mark")], { encoding: "utf8" });

describe("package managers", { concurrency: 2 }, () => {
  for (const [name, { files, install, exec, workspace = "workspace:*" }] of Object.entries(
    managers,
  )) {
    test(
      `a monorepo under ${name} gets each package's own tools`,
      fullTier({ except: name.includes("Plug") }),
      async (t) => {
        const project = createProject(t, { ...monorepo(workspace), ...files }, null);
        const command = commandIn(project);
        await command(install);
        const own = async (cwd, file) =>
          places(
            JSON.parse(await command([...exec, "eslint", "-f", "json", file], cwd))[0].messages,
          );
        const expected = await own(".", "x.js");
        const formatted = await command([...exec, "prettier", "a.x"]);
        // The root's flat config is above this package too.
        const old = { env: { ESLINT_USE_FLAT_CONFIG: "false" } };

        project.write("../mark", "");
        assert.deepEqual(places(await project.problems("x.js")), expected);
        assert.deepEqual(await project.lint("x.js"), ["mine/r", "no-unused-vars", "no-undef"]);
        assert.deepEqual(await project.lint("pkgs/a/x.js"), ["semi"]);
        assert.deepEqual(await project.lint("pkgs/old/x.js", SOURCE, old), ["no-var"]);
        assert.equal(await project.fix("pkgs/a/x.js"), "var unused = f(1);\n");
        assert.equal(await project.format("a.x"), formatted);
        // Prettier 2 does not read .gitignore.
        assert.equal(await project.format("pkgs/old/out/x.js", "f( 1 )"), "f(1);\n");
        assert.equal(listing(project), "", "keg writes nothing in the project");

        project.write("pkgs/lint/index.js", reporting("two"));
        assert.equal((await project.problems("x.js"))[0].message, "two");
        project.write("pkgs/a/eslint.config.js", flat({ "no-var": 2 }));
        assert.deepEqual(await project.lint("pkgs/a/x.js"), ["no-var"]);
        project.write("eslint.config.mjs", "export default [{ rules: { semi: 2 } }];");
        assert.deepEqual(await project.lint("x.js"), ["semi"]);
        project.write("eslint.config.mjs", null);
        project.write(".eslintrc.json", {});
        const { result } = await project.request({ command: "lint", file: "x.js", text: SOURCE });
        assert.match(result?.skipped, /ESLint 10\.17\.0 does not read .*\.eslintrc\.json/);
      },
    );
  }

  test(
    "Plug'n'Play follows an install, from a cache in a project with an odd name",
    fullTier(),
    async (t) => {
      const project = createProject(t, {}, null);
      project.root = join(project.base, "my app é");
      const manifest = (more) => ({ devDependencies: { eslint: "10.17.0", ...more } });
      const { files, install } = managers["Yarn's Plug'n'Play"];
      const installHere = () =>
        commandIn(project)(install, ".", { YARN_ENABLE_GLOBAL_CACHE: "false" });
      project.write({
        ...files,
        "package.json": manifest(),
        "eslint.config.mjs":
          'import js from "@eslint/js"; export default [js.configs.recommended];',
      });
      await installHere();
      await assert.rejects(project.lint("x.js", "f()"), /@eslint\/js/);
      project.write("package.json", manifest({ "@eslint/js": "10.0.1" }));
      await installHere();
      assert.deepEqual(await project.lint("x.js", "f()"), ["no-undef"]);
      const workers = await project.workers();
      assert.deepEqual(await project.lint("x.js", "g()", { env: { UNREAD: "1" } }), ["no-undef"]);
      assert.deepEqual(await project.workers(), workers);
    },
  );

  test(
    "under pnpm, a plugin that only a shared config depends on is found",
    fullTier(),
    async (t) => {
      const project = createProject(
        t,
        {
          "package.json": {
            devDependencies: { eslint: "8.57.1", "eslint-config-team": "file:../config" },
          },
          ".eslintrc.json": { root: true, extends: "team" },
          "../config/package.json": {
            name: "eslint-config-team",
            dependencies: { "eslint-plugin-team": "file:../plugin" },
          },
          "../config/index.js": 'module.exports = { plugins: ["team"], rules: { "team/r": 2 } };',
          "../plugin/package.json": { name: "eslint-plugin-team" },
          "../plugin/index.js": reporting("found"),
          "x.js": "",
        },
        null,
      );
      const command = commandIn(project);
      await command(managers.pnpm.install);
      assert.ok(!fs.existsSync(project.path("node_modules/eslint-plugin-team")));
      const [{ messages }] = JSON.parse(
        await command([...pnpm, "exec", "eslint", "-f=json", "x.js"]),
      );
      assert.equal(messages[0].message, "found");
      assert.deepEqual(places(await project.problems("x.js")), places(messages));
    },
  );
});
