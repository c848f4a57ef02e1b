"use strict";
// Bundles the programs and makes them the current build.
const fs = require("node:fs");
const { createRequire } = require("node:module");
const { basename, join, relative } = require("node:path");
const { root, dist, sourceHash, currentBuild } = require("./builds");

/** @param {string} packages The directory whose node_modules to build with and run on. */
function build(packages) {
  /** @type {typeof import("esbuild")} */
  const esbuild = createRequire(join(packages, "package.json"))("esbuild");
  const nodeModules = join(packages, "node_modules");
  const hash = sourceHash();
  const previous = currentBuild();
  const staging = join(dist, `staging-${process.pid}`);

  /** @type {Record<string, string>} */
  const programs = JSON.parse(fs.readFileSync(join(root, "src/programs.json"), "utf8"));
  // esbuild looks for packages above each source first, so the sources go beside the right ones.
  const sources = packages === root ? root : packages;
  for (const name of sources === root ? [] : ["src", "setup", "package.json"]) {
    fs.rmSync(join(sources, name), { recursive: true, force: true });
    fs.cpSync(join(root, name), join(sources, name), { recursive: true });
  }
  esbuild.buildSync({
    absWorkingDir: sources,
    entryPoints: Object.entries(programs).map(([out, path]) => ({ in: `src/${path}`, out })),
    outdir: staging,
    bundle: true,
    platform: "node",
    target: "node20.19",
    mainFields: ["module", "main"],
    define: { KEG_BUILD: JSON.stringify(hash) },
    logLevel: "error",
  });
  if (packages !== root) {
    fs.symlinkSync(relative(staging, nodeModules), join(staging, "node_modules"));
  }

  // A running daemon starts its workers from its own build, so that has to stay in place.
  const target = join(dist, hash);
  fs.mkdirSync(target, { recursive: true });
  for (const name of fs.readdirSync(staging))
    fs.renameSync(join(staging, name), join(target, name));
  fs.writeFileSync(join(staging, "current.js"), `module.exports = "${hash}";\n`);
  fs.renameSync(join(staging, "current.js"), join(dist, "current.js"));
  fs.rmdirSync(staging);
  if (previous !== hash) removeAllBut(previous ? [hash, previous] : [hash]);
}

/** @param {string[]} builds */
function removeAllBut(builds) {
  const kept = builds.flatMap((name) => {
    const link = join(dist, name, "node_modules");
    return fs.existsSync(link) ? [name, basename(join(fs.realpathSync(link), ".."))] : [name];
  });
  for (const name of fs.readdirSync(dist)) {
    if (/^(\w{12}|packages-.*)$/.test(name) && !kept.includes(name)) {
      fs.rmSync(join(dist, name), { recursive: true, force: true });
    }
  }
}

module.exports = { build };

if (require.main === module) build(root);
