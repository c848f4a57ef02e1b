"use strict";
// What the files in bin/ do. Any Node must be able to parse this, to be told that it is too old.

/** @returns {string | undefined} */
function whyUnsupported() {
  if (process.platform === "win32") return "Native Windows is not supported yet. Use WSL.";
  const parts = process.versions.node.split(".");
  if (Number(parts[0]) * 1000 + Number(parts[1]) >= 20019) return undefined;
  return "Node 20.19 or later is needed, but " + process.execPath + " is " + process.version + ".";
}

function exitIfUnsupported() {
  const reason = whyUnsupported();
  if (!reason) return;
  console.error("keg: " + reason);
  process.exit(2);
}

function hasBuild() {
  return require("./places").pointer() !== undefined;
}

function buildDirectory() {
  const pointer = String(require("./places").pointer());
  return pointer.replace(/current\.js$/, "") + require(pointer);
}

/** @param {string} program */
function runBuilt(program) {
  require(buildDirectory() + "/" + program + ".js");
}

/** @param {string} program */
function launch(program) {
  exitIfUnsupported();
  // Hashing the sources is too slow for each command, but not for a server's start.
  if (program === "keg-lsp" || !hasBuild() || require("./updates").mayBeUpdated()) {
    // If an update does not build, the last build still serves.
    if (!require("./install").tryInstall(false) && !hasBuild()) process.exit(2);
  }
  runBuilt(program);
}

module.exports = { exitIfUnsupported, hasBuild, buildDirectory, runBuilt, launch };
