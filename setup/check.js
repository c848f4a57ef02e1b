"use strict";
// Runs `keg` for Vim, with a version check: is Node new enough, and is the build that of these
// sources? If it is not, Vim drops the output and builds.
const NOT_BUILT = 3;

const launcher = require("./launch");

launcher.exitIfUnsupported();
// At the end, because by then ESLint is loading and the time that this takes is free.
process.on("exit", function () {
  if (!require("./builds").isBuilt()) process.exitCode = NOT_BUILT;
});
if (launcher.hasBuild()) launcher.runBuilt("keg");
