"use strict";
// Turns a bare clone into a working keg: installs what building and running need, and builds.
// With --force it builds even if the sources have not changed.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { delimiter, dirname, join } = require("node:path");
const { build } = require("./build");
const { buildNamedIn, copyFiles, hashFiles, isBuilt, sourceHash } = require("./builds");
const { tryLock } = require("./lock");
const { root, ownDist, dist, hasSources } = require("./places");

const LONGEST_INSTALL = 15 * 60 * 1000;

/** Installs apart from the checkout's own node_modules, which may be a developer's. */
function installPackages() {
  const directory = join(dist, `packages-${hashFiles(["package-lock.json"])}`);
  const complete = join(directory, "complete");
  if (fs.existsSync(complete)) return directory;

  copyFiles(["package.json", "package-lock.json"], directory);
  const flags = ["--omit=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  const npm = spawnSync("npm", ["ci", ...flags], {
    cwd: directory,
    encoding: "utf8",
    // A GUI editor's PATH may lack the directory of the Node that it was told to use.
    env: { ...process.env, PATH: dirname(process.execPath) + delimiter + process.env.PATH },
  });
  if (npm.error) throw new Error(`Could not run npm: ${npm.error.message}`);
  if (npm.status !== 0) throw new Error(`npm ci failed:\n${npm.stderr}`);
  fs.writeFileSync(complete, "");
  return directory;
}

function prepareCache() {
  // A package.json above the cache could make Node take the programs for ES modules.
  fs.writeFileSync(join(dist, "package.json"), JSON.stringify({ type: "commonjs" }));
  fs.writeFileSync(join(dist, "source"), root);
  // Nix gives each version a directory of its own, and removes the old ones.
  for (const name of fs.readdirSync(dirname(dist))) {
    const source = join(dist, "..", name, "source");
    const copy = fs.existsSync(source) && fs.readFileSync(source, "utf8");
    if (copy && !fs.existsSync(copy)) fs.rmSync(dirname(source), { recursive: true, force: true });
  }
  // An update may have brought its own build, which the user's older one must not hide.
  if (buildNamedIn(join(ownDist, "current.js")) === sourceHash()) {
    fs.rmSync(join(dist, "current.js"), { force: true });
  }
}

/** @param {boolean} force */
function install(force) {
  if (!hasSources || (!force && isBuilt())) return;
  fs.mkdirSync(dist, { recursive: true });
  let release;
  while (!(release = tryLock(join(dist, "build.lock"), LONGEST_INSTALL))) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  }
  try {
    if (dist !== ownDist) prepareCache();
    if (force || !isBuilt()) build(installPackages());
  } finally {
    release();
  }
}

/**
 * @param {boolean} force
 * @returns {boolean} Whether it worked. If not, it has said why.
 */
function tryInstall(force) {
  try {
    install(force);
    return true;
  } catch (error) {
    console.error(`keg could not build itself: ${/** @type {Error} */ (error).message}`);
    return false;
  }
}

module.exports = { tryInstall };

if (require.main === module && !tryInstall(process.argv.includes("--force"))) process.exit(2);
