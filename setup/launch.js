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

const dist = __dirname + "/../dist/";

function hasBuild() {
  return require("fs").existsSync(dist + "current.js");
}

/** @param {string} program */
function launch(program) {
  exitIfUnsupported();
  if (!hasBuild()) require("./install").installOrExit(false);
  require(dist + require(dist + "current.js") + "/" + program + ".js");
}

module.exports = { exitIfUnsupported, hasBuild, launch };
