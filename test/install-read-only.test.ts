// As Nix and system packages leave things. Root can write anywhere, so another user runs keg.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { clone, lendPackages, release } from "./install-support";
import { ALE_DIR, EDITORS, Editor, FIX_ON_SAVE } from "./support/editor";
import { ROOT, createProject } from "./support/project";

const USER = { uid: 1234, gid: 1234 };
const AS_USER = [`--reuid=${USER.uid}`, `--regid=${USER.gid}`, "--clear-groups"];

function whyNot() {
  if (process.getuid() !== 0) return "needs root";
  const reading = [process.execPath, "--check", join(ROOT, "bin/keg")];
  const canRead = spawnSync("setpriv", [...AS_USER, ...reading]).status === 0;
  return !canRead && "needs setpriv, and a checkout and a Node that others can read";
}

test(
  "a read-only keg serves a project whose node_modules is read-only",
  { skip: whyNot() },
  async (t) => {
    // ESLint reads a TypeScript config through jiti, which would keep a cache in node_modules.
    const project = createProject(t, {
      "eslint.config.ts": 'export default [{ rules: { semi: "error" as const } }];',
      ".prettierrc": "{}",
      "a.js": "f( 1 )\n",
      "../home/package.json": { type: "module" },
    });
    const home = project.path("../home");
    const env = { HOME: home, XDG_RUNTIME_DIR: home, TMPDIR: home };
    const keg = clone(project);
    const node = (...args) => project.node(args, { ...USER, env, input: "f( 1 )" });
    const command = (name, ...args) => node(join(keg, "bin", name), ...args);
    const help = async () => (await command("keg", "--help")).stdout;
    const seal = () => execFileSync("chmod", ["-R", "a-w", keg]);

    fs.chmodSync(project.base, 0o755);
    seal();
    const places = JSON.stringify(join(keg, "setup/places"));
    const cache = (await node("-p", `require(${places}).dist`)).stdout.trim();
    assert.ok(cache.startsWith(home), cache);
    lendPackages(cache);
    const outdated = join(cache, "../outdated/source");
    project.write(outdated, project.path("../an older keg"));
    execFileSync("chown", ["-hR", String(USER.uid), home]);
    for (const name of [".", "a.js"]) fs.chownSync(project.path(name), USER.uid, USER.gid);
    project.cleanups.push(() => command("keg", "stop"));

    await t.test(
      "unbuilt, it builds in the user's cache and clears out removed copies' builds",
      async () => {
        const script = `chmod a+w "$EDITOR_STEM.sock"; exec setpriv ${AS_USER.join(" ")} ${EDITORS[0]} "$@"`;
        const program = project.path("../editor");
        fs.writeFileSync(program, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
        const vimrc = [...FIX_ON_SAVE, "let g:ale_keg_save_wait = 60000"];
        const vim = await Editor.open(project, program, {
          files: ["a.js"],
          plugins: [ALE_DIR, keg],
          vimrc,
          env,
        });
        await vim.untilRules(["semi"]);
        await vim.command("write");
        assert.equal(project.read("a.js"), "f(1);\n");
        await vim.close();
        assert.ok(!project.exists(outdated));
      },
    );

    await t.test("updated in place, it builds again", async () => {
      release(keg, "Second");
      seal();
      assert.match(await help(), /^Second:/);
    });

    await t.test("built, it runs as it came", async () => {
      release(keg, "Third");
      lendPackages(join(keg, "dist"));
      await project.node([join(keg, "setup/install.js")]);
      seal();
      assert.match(await help(), /^Third:/);

      project.write("../home/.cache", null);
      assert.deepEqual(await command("keg-fix", "a.js"), {
        code: 0,
        stdout: "f(1);\n",
        stderr: "",
      });
      assert.equal((await node(join(keg, "setup/check.js"), "--help")).code, 0);
      assert.ok(!project.exists(cache));
    });
  },
);
