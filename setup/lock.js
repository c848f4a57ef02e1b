"use strict";
// A lock between processes: a symbolic link whose target is the holder's process id.
// Plain JavaScript, because the first build needs it before anything is installed.
const { lstatSync, readlinkSync, rmSync, symlinkSync } = require("node:fs");

/** @param {unknown} error */
const codeOf = (error) => /** @type {NodeJS.ErrnoException} */ (error).code;

/**
 * @param {string} path
 * @param {number} maxAge Guards against the reuse of a dead holder's id.
 */
function isAbandoned(path, maxAge) {
  try {
    process.kill(Number(readlinkSync(path)), 0);
    return Date.now() - lstatSync(path).mtimeMs > maxAge;
  } catch (error) {
    return codeOf(error) !== "ENOENT";
  }
}

/** @param {string} path */
function create(path) {
  try {
    symlinkSync(String(process.pid), path);
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    throw error;
  }
}

/**
 * @param {string} path
 * @param {number} maxAge Milliseconds after which any holder counts as gone.
 * @returns {(() => void) | undefined} A function that releases the lock, if it was free.
 */
function tryLock(path, maxAge) {
  if (create(path)) return () => rmSync(path, { force: true });
  if (!isAbandoned(path, maxAge)) return undefined;
  // Of several who find it abandoned, a slow one must not remove the lock of the quickest.
  const releaseBreaker = tryLock(`${path}.break`, maxAge);
  if (!releaseBreaker) return undefined;
  if (isAbandoned(path, maxAge)) rmSync(path, { force: true });
  releaseBreaker();
  return tryLock(path, maxAge);
}

module.exports = { tryLock };
