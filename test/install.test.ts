// Every way in: a bare clone, a packed tarball and a git URL. These use npm's registry.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { clone, commit } from "./install-support";
import { ALE_DIR, EDITORS, Editor, FIX_ON_SAVE } from "./support/editor";
import { ROOT, createProject, flat, run } from "./support/project";
import { fullTier } from "./support/tiers";

const FILES = {
  "eslint.config.js": flat({ semi: "error" }),
  ".prettierrc": "{}",
  "a.js": "f( 1 )\n",
};
const exec = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" });
/** npm needs the user's own settings, and keg its own runtime directory. */
const envFor = (project) => ({
  ...process.env,
  LANG: "C.UTF-8",
  XDG_RUNTIME_DIR: project.runtime,
  npm_config_prefer_offline: "true",
});

test("a bare clone builds itself once for two editors, and again after a pull", async (t) => {
  const project = createProject(t, FILES, null);
  const keg = clone(project);
  const npm = exec(ROOT, "/bin/sh", "-c", "command -v npm").trim();
  // keg prefers the npm beside its Node, so this Node is a copy with a counting npm beside it.
  project.write(
    "../bin/npm",
    `#!/bin/sh\necho "$@" >> '${project.base}/calls'\nexec '${npm}' "$@"\n`,
  );
  fs.chmodSync(project.path("../bin/npm"), 0o755);
  fs.copyFileSync(process.execPath, project.path("../bin/node"));
  // Some builds of Node load libraries from there.
  fs.symlinkSync(join(process.execPath, "../../lib"), project.path("../lib"));
  const vimrc = [...FIX_ON_SAVE, `let g:ale_keg_node = '${project.base}/bin/node'`];
  const options = { files: ["a.js"], plugins: [ALE_DIR, keg], vimrc, env: envFor(project) };

  const editors = await Promise.all(EDITORS.map((each) => Editor.open(project, each, options)));
  for (const vim of editors) await vim.untilRules(["semi"]);
  await editors[0].untilMessage(/keg: Installing and building/);
  assert.match(project.read("../calls"), /^ci --omit=dev --ignore-scripts.*\n$/);
  assert.ok(!fs.existsSync(join(keg, "node_modules")));

  const version = async () => (await project.node([join(keg, "bin/keg"), "--help"])).stdout;
  const source = join(keg, "src/cli/keg.ts");
  project.write(source, project.read(source).replace("Usage:", "Pulled:"));
  const later = await Editor.open(project, EDITORS[0], options);
  await later.untilRules(["semi"]);
  assert.match(await version(), /^Pulled:/);
  // The editors that were already running carry on.
  await editors[0].command("write");
  await editors[0].until(() => project.read("a.js") === "f(1);\n");

  project.write(source, "not TypeScript {");
  await later.command("KegBuild");
  await later.untilMessage(/keg: The build failed/);
  assert.match(await version(), /^Pulled:/);
  await later.command("KegInfo");
  await later.until("search('src/cli/keg.ts', 'nw')");
  await later.keys("q");

  fs.copyFileSync(join(ROOT, "src/cli/keg.ts"), source);
  await later.command("KegBuild");
  await later.untilRules(["semi"]);
  await later.until(async () => /^Usage:/.test(await version()));
});

test("an old Node is named as the reason", async (t) => {
  const project = createProject(t, FILES, null);
  project.write(
    "../old.js",
    'Object.defineProperty(process.versions, "node", { value: "18.20.0" });',
  );
  const env = { NODE_OPTIONS: `--require ${project.base}/old.js` };
  const vim = await Editor.open(project, EDITORS[0], { files: ["a.js"], env });
  const [problem] = await vim.problems();
  assert.match(problem.text, /^Node 20\.19 or later is needed/);
});

const README = fs.readFileSync(join(ROOT, "README.md"), "utf8");

/** The flags of `npm install`. */
const WAYS = {
  "globally from a packed tarball": "--global",
  "globally from a git URL": /npm install (--global.*) git\+<keg>/.exec(README)[1],
  "in a project from a git URL": "--save-dev",
};

for (const [way, flags] of Object.entries(WAYS)) {
  const isGit = way.endsWith("git URL");
  // Each takes a minute.
  test(`npm installs working commands ${way}`, fullTier({ except: !isGit }), async (t) => {
    const project = createProject(t, FILES, null);
    const keg = clone(project, "keg");
    const npm = async (cwd, ...args) => {
      const { code, stdout, stderr } = await run("npm", args, { cwd, env: envFor(project) });
      assert.equal(code, 0, stderr);
      return stdout.trim().split("\n").at(-1);
    };
    let spec = `git+file://${keg}`;
    if (isGit) {
      commit(keg);
    } else {
      fs.symlinkSync(join(ROOT, "node_modules"), join(keg, "node_modules"));
      spec = join(project.base, await npm(keg, "pack", "--pack-destination", project.base));
    }
    const tools = project.path("../tools");
    project.write("../tools/package.json", "{}");
    await npm(
      tools,
      "install",
      "--no-audit",
      "--no-fund",
      "--prefix",
      tools,
      ...flags.split(" "),
      spec,
    );
    fs.rmSync(keg, { recursive: true });

    const isGlobal = way.startsWith("globally");
    const command = (name, ...args) =>
      run(join(tools, isGlobal ? "bin" : "node_modules/.bin", name), args, {
        cwd: project.root,
        env: project.env,
        input: "f( 1 )",
      });
    assert.deepEqual(await command("keg-fix", "a.js"), { code: 0, stdout: "f(1);\n", stderr: "" });
    assert.match((await command("keg-lint", "a.js")).stdout, /Missing semicolon/);
    assert.equal((await command("keg-format", "a.js")).stdout, "f(1);\n");
    assert.match((await command("keg", "status")).stdout, /^Running/);
    const library = await project.node(["-p", 'typeof require("ale-keg/rules").traverse'], {
      cwd: isGlobal ? "../tools/lib" : "../tools",
    });
    assert.equal(library.stdout, "function\n");
  });
}

test("the example lints and fixes in Vim", async () => {
  const { code, stdout, stderr } = await run(process.execPath, [join(ROOT, "example/run.js")]);
  assert.equal(code, 0, stderr);
  assert.match(stdout, /no-var[^]*after :w[^]*for \(const item of items\) \{\n[^]*eqeqeq/);
});
