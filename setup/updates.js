"use strict";
// A guess at whether keg's sources have changed, cheap enough for the start of every command.
const { statSync, utimesSync } = require("node:fs");
const { join } = require("node:path");
const { root, hasSources, pointer } = require("./places");

/** Git rewrites the first at each pull, and a system's package manager the second. */
const WITNESSES = [".git/index", "package.json"];

/** @param {string} path */
function changeTime(path) {
  try {
    return statSync(path).ctimeMs;
  } catch {
    return 0;
  }
}

function looksUpdated() {
  const file = pointer();
  if (!hasSources || !file) return false;
  return WITNESSES.some((name) => changeTime(join(root, name)) > changeTime(file));
}

/** Keeps `looksUpdated` false until the next update. Gives whether it could. */
function noteChecked() {
  try {
    utimesSync(String(pointer()), new Date(), new Date());
    return true;
  } catch {
    // The build came with a read-only keg, and is updated with it.
    return false;
  }
}

/** True once for each update, so that one which does not build slows down only one command. */
function mayBeUpdated() {
  return looksUpdated() && noteChecked();
}

module.exports = { looksUpdated, noteChecked, mayBeUpdated };
