"use strict";
// Bundles the programs and makes them the current build.
const fs = require("node:fs");
const { createRequire } = require("node:module");
const { basename, dirname, join, relative } = require("node:path");
const { buildNamedIn, copyFiles, sourceFiles, sourceHash } = require("./builds");
const { root, dist } = require("./places");

/** @param {string} packages The directory whose node_modules to build with and run on. */
function build(packages) {
  /** @type {typeof import("esbuild")} */
  const esbuild = createRequire(join(packages, "package.json"))("esbuild");
  const nodeModules = join(packages, "node_modules");
  const hash = sourceHash();
  const previous = buildNamedIn(join(dist, "current.js"));
  const staging = join(dist, `staging-${process.pid}`);

  /** @type {Record<string, string>} */
  const programs = JSON.parse(fs.readFileSync(join(root, "src/programs.json"), "utf8"));
  // esbuild looks for packages above each source first, so the sources go beside the right ones.
  if (packages !== root) {
    for (const name of ["src", "setup"]) {
      fs.rmSync(join(packages, name), { recursive: true, force: true });
    }
    copyFiles(["package.json", "tsconfig.json", ...sourceFiles()], packages);
  }
  esbuild.buildSync({
    absWorkingDir: packages,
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

  // The last build stays too, so that one update costs no running daemon its warm workers.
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
    return fs.existsSync(link) ? [name, basename(dirname(fs.readlinkSync(link)))] : [name];
  });
  // Builds go before the packages that they run on.
  for (const name of fs.readdirSync(dist).sort()) {
    if (/^(\w{12}|packages-.*)$/.test(name) && !kept.includes(name)) {
      // By this file a daemon knows that its build is whole: see src/programs.ts.
      fs.rmSync(join(dist, name, "daemon.js"), { force: true });
      fs.rmSync(join(dist, name), { recursive: true, force: true });
    }
  }
}

module.exports = { build };

if (require.main === module) build(root);
