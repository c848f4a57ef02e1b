"use strict";
// Where builds are kept: in keg's own dist/, or in the user's cache if that cannot be written to,
// as Nix and system packages leave it. Every command loads this, so it stays light.
const { accessSync, constants, existsSync } = require("node:fs");
const { isAbsolute, join } = require("node:path");

const root = join(__dirname, "..");
const ownDist = join(root, "dist");

/** @param {string} path */
function isWritable(path) {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** One for each user and copy of keg: under sudo, HOME may be another user's. */
function cachedDist() {
  const { XDG_CACHE_HOME = "", HOME = "/" } = process.env;
  const caches = isAbsolute(XDG_CACHE_HOME)
    ? XDG_CACHE_HOME
    : join(HOME, process.platform === "darwin" ? "Library/Caches" : ".cache");
  // Loading node:crypto would add to the start of every command.
  const hash = Buffer.from(root).reduce((sum, byte) => (Math.imul(sum, 31) + byte) >>> 0, 0);
  return join(caches, `keg/builds-${process.getuid?.()}`, hash.toString(36));
}

/** A package from npm comes built, without its sources. */
const hasSources = existsSync(join(root, "src"));

/** Where a new build goes. */
const dist =
  !hasSources || isWritable(existsSync(ownDist) ? ownDist : root) ? ownDist : cachedDist();

/** The file that names the build in use. A read-only keg may have come with a build. */
function pointer() {
  return [dist, ownDist].map((each) => join(each, "current.js")).find((path) => existsSync(path));
}

module.exports = { root, ownDist, dist, hasSources, pointer };
