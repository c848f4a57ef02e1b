"use strict";
// Turns a bare clone into a working keg: installs what building and running need, and builds.
// With --force it builds even if the sources have not changed.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { delimiter, dirname, join } = require("node:path");
const { build } = require("./build");
const { root, dist, hashFiles, isBuilt } = require("./builds");
const { tryLock } = require("./lock");

const LONGEST_INSTALL = 15 * 60 * 1000;

/** Installs apart from the checkout's own node_modules, which may be a developer's. */
function installPackages() {
  const directory = join(dist, `packages-${hashFiles(["package-lock.json"])}`);
  const complete = join(directory, "complete");
  if (fs.existsSync(complete)) return directory;

  fs.mkdirSync(directory, { recursive: true });
  for (const name of ["package.json", "package-lock.json"]) {
    fs.copyFileSync(join(root, name), join(directory, name));
  }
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

/** @param {boolean} force */
function install(force) {
  if (!fs.existsSync(join(root, "src"))) return;
  fs.mkdirSync(dist, { recursive: true });
  let release;
  while (!(release = tryLock(join(dist, "build.lock"), LONGEST_INSTALL))) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  }
  try {
    if (force || !isBuilt()) build(installPackages());
  } finally {
    release();
  }
}

/** @param {boolean} force */
function installOrExit(force) {
  try {
    install(force);
  } catch (error) {
    console.error(`keg could not build itself: ${/** @type {Error} */ (error).message}`);
    process.exit(2);
  }
}

module.exports = { installOrExit };

if (require.main === module) installOrExit(process.argv.includes("--force"));
