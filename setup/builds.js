"use strict";
// Each build has a directory in dist/, named by the hash of its sources. dist/current.js
// names the one in use, so replacing that file switches builds atomically.
const { createHash } = require("node:crypto");
const { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { root, hasSources, pointer } = require("./places");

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

function sourceFiles() {
  return [...sourcesIn("setup"), ...sourcesIn("src")];
}

function sourceHash() {
  return hashFiles(["package-lock.json", ...sourceFiles()].sort());
}

/**
 * @param {string | undefined} file A `current.js`.
 * @returns {string | undefined}
 */
function buildNamedIn(file) {
  return file && existsSync(file) ? /\w{12}/.exec(readFileSync(file, "utf8"))?.[0] : undefined;
}

/** @param {string | undefined} build */
function isCurrent(build) {
  return !hasSources || build === sourceHash();
}

function isBuilt() {
  return isCurrent(buildNamedIn(pointer()));
}

/**
 * Copies content alone: a copy with a read-only file's mode could not be replaced.
 * @param {string[]} files Relative to the root.
 * @param {string} directory
 */
function copyFiles(files, directory) {
  for (const file of files) {
    mkdirSync(dirname(join(directory, file)), { recursive: true });
    writeFileSync(join(directory, file), readFileSync(join(root, file)));
  }
}

module.exports = {
  hashFiles,
  sourceFiles,
  sourceHash,
  buildNamedIn,
  isCurrent,
  isBuilt,
  copyFiles,
};
