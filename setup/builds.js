"use strict";
// Each build has a directory in dist/, named by the hash of its sources. dist/current.js
// names the one in use, so replacing that file switches builds atomically.
const { createHash } = require("node:crypto");
const { existsSync, readFileSync, readdirSync } = require("node:fs");
const { join } = require("node:path");

const root = join(__dirname, "..");
const dist = join(root, "dist");

/** @param {string[]} files Relative to the root. */
function hashFiles(files) {
  const hash = createHash("sha1");
  for (const file of files) hash.update(`${file}\0`).update(readFileSync(join(root, file)));
  return hash.digest("hex").slice(0, 12);
}

/**
 * @param {string} directory
 * @returns {string[]}
 */
function sourcesIn(directory) {
  return readdirSync(join(root, directory), { withFileTypes: true }).flatMap((entry) => {
    const path = `${directory}/${entry.name}`;
    if (entry.isDirectory()) return sourcesIn(path);
    return /^[^.].*\.(ts|js|json)$/.test(entry.name) ? [path] : [];
  });
}

function sourceHash() {
  return hashFiles(["package-lock.json", ...sourcesIn("setup"), ...sourcesIn("src")].sort());
}

/** @returns {string | undefined} */
function currentBuild() {
  const pointer = join(dist, "current.js");
  return existsSync(pointer) ? /\w{12}/.exec(readFileSync(pointer, "utf8"))?.[0] : undefined;
}

/** A package from npm comes built, without its sources. */
function isBuilt() {
  return !existsSync(join(root, "src")) || currentBuild() === sourceHash();
}

module.exports = { root, dist, hashFiles, sourceHash, currentBuild, isBuilt };
