"use strict";
// Runs `keg` for Vim, with a version check: is Node new enough, and is the build that of these
// sources? If it is not, Vim drops the output and builds.
const NOT_BUILT = 3;

const launcher = require("./launch");

launcher.exitIfUnsupported();
if (!launcher.hasBuild()) process.exit(NOT_BUILT);
const updates = require("./updates");
// Hashing the sources is slow. Unless an update is likely, it waits until ESLint is loading.
if (updates.looksUpdated()) {
  if (!require("./builds").isBuilt()) process.exit(NOT_BUILT);
  updates.noteChecked();
}
const build = launcher.buildDirectory();
process.on("exit", function (code) {
  // Another process may have made the right build meanwhile, but this one has run the old.
  if (!require("./builds").isCurrent(require("node:path").basename(build))) {
    process.exitCode = NOT_BUILT;
  } else if (code === 0 && process.argv[2] === "vim-hello") {
    require("node:fs").writeSync(1, "build " + build + "\n");
  }
});
launcher.runBuilt("keg");
