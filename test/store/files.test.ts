// The store on disk: private, bounded, and never the cause of a failure.
import assert from "node:assert/strict";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { describe, test } from "node:test";
import { build } from "esbuild";
import { ROOT, createProject, flat } from "../support/project";
import { COUNTING, DECLARED, storeFiles, takeLinted } from "./support";

const FILES = {
  ...DECLARED,
  "a.js": "f()\n",
  "b.js": "g();\n",
  "eslint.config.js": flat({ semi: 2 }) + COUNTING,
};
const BOTH = ["a.js", "b.js"];

/** Past this limit on a file's size, a write fails as it does on a full disk. */
function nodeOnFullDisk(project, args) {
  const limited = 'trap "" XFSZ; ulimit -f 16; exec "$@"';
  return project.node(["-c", limited, "sh", process.execPath, ...args], { node: "sh" });
}

/** Gives the files that were linted for it. */
async function lint(project, env = {}) {
  const { code, stdout, stderr } = await project.bin("keg-lint", ["."], { env });
  assert.deepEqual([code, stdout.match(/\w\.js|semi$/gm), stderr], [1, ["a.js", "semi"], ""]);
  return takeLinted(project);
}

describe("the store's files", { concurrency: 2 }, () => {
  test("are private, can be cleared under a running daemon, and can be turned off", async (t) => {
    const project = createProject(t, FILES);
    assert.deepEqual(await lint(project, { KEG_CACHE: "0" }), BOTH);
    assert.deepEqual(storeFiles(project), []);
    assert.deepEqual(await lint(project, { TOKEN: "a secret" }), BOTH);
    const [file] = storeFiles(project);
    assert.deepEqual(
      [file, dirname(file)].map((path) => fs.statSync(path).mode & 0o777),
      [0o600, 0o700],
    );
    assert.doesNotMatch(project.read(file), /a secret/);
    assert.equal((await project.status()).cache.bytes, fs.statSync(file).size);
    assert.match((await project.bin("keg", ["status"])).stdout, /^Cache: \d+ KiB in /m);

    assert.deepEqual(await lint(project, { KEG_CACHE: "0" }), BOTH);
    assert.deepEqual(await lint(project), []);
    assert.equal((await project.bin("keg", ["cache", "clear"])).code, 0);
    assert.deepEqual(storeFiles(project), []);
    assert.deepEqual(await lint(project), BOTH);
  });

  test("are dropped without a word when damaged or foreign", async (t) => {
    const [project, other] = [createProject(t, FILES), createProject(t, { ...FILES, "a.js": "" })];
    await Promise.all([lint(project), other.bin("keg-lint", ["."])]);
    const [file] = storeFiles(project);
    for (const damage of [
      () => fs.truncateSync(file, 1000),
      () => project.write(file, project.read(file).replaceAll("semi", "SEMI")),
      () => fs.copyFileSync(storeFiles(other)[0], file),
      () => (fs.rmSync(file), fs.mkdirSync(file)),
    ]) {
      damage();
      assert.deepEqual(await lint(project), BOTH);
      assert.deepEqual(await lint(project), []);
    }
  });

  test("are shared by two daemons, and bounded", async (t) => {
    const project = createProject(t, FILES);
    const second = { XDG_RUNTIME_DIR: join(project.base, "second") };
    fs.mkdirSync(second.XDG_RUNTIME_DIR);
    project.cleanups.push(() => project.bin("keg", ["stop"], { env: second }));
    await Promise.all([lint(project), lint(project, second)]);
    const [file] = storeFiles(project);
    const [large, left] = ["large", "killed.tmp"].map((name) => join(dirname(file), name));
    for (const path of [large, left]) {
      project.write(path, "");
      if (path === large) fs.truncateSync(path, 2 ** 28);
      fs.utimesSync(path, new Date(), new Date(Date.now() - 120_000));
    }
    project.write("b.js", "h();\n");
    assert.deepEqual(await lint(project, second), ["b.js"]);
    assert.deepEqual(await lint(project), []);
    assert.deepEqual(storeFiles(project), [file]);
  });

  test("need not be possible: no place for them, or no room", async (t) => {
    const project = createProject(t, FILES);
    const env = { XDG_CACHE_HOME: project.path("a.js") };
    for (let run = 0; run < 2; run++) assert.deepEqual(await lint(project, env), BOTH);

    await project.bin("keg", ["stop"]);
    await nodeOnFullDisk(project, [join(ROOT, "bin/keg"), "start"]);
    for (let run = 0; run < 2; run++) assert.deepEqual(await lint(project), BOTH);
    assert.deepEqual(storeFiles(project), []);
  });

  test("leave no piece behind when a save fails, though the process ends at once", async (t) => {
    const project = createProject(t, {}, null);
    const directory = project.path("answers");
    fs.mkdirSync(directory);
    const outfile = project.path("cache-file.cjs");
    const entryPoints = [join(ROOT, "src/store/cache-file.ts")];
    await build({ entryPoints, outfile, bundle: true, platform: "node" });
    const script = `const cacheFile = new (require("./cache-file.cjs").CacheFile)("answers", "name");
      const inputSet = { id: "id", inputs: [], parts: [] };
      const answer = { key: "key", hash: "", value: "x".repeat(1e5), inputSet, time: Date.now() };
      cacheFile.add(answer, { total: 1, perHash: 1 });
      process.exit(cacheFile.save() ? 0 : 3);`;
    assert.equal((await nodeOnFullDisk(project, ["-e", script])).code, 3);
    assert.deepEqual(fs.readdirSync(directory), []);
  });
});
