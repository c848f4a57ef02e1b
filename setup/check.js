"use strict";
// Vim's version check: is Node new enough, and is the build that of these sources?
// If so, `keg` goes on with the same arguments.
const NOT_BUILT = 3;

const launcher = require("./launch");

launcher.exitIfUnsupported();
if (require("./builds").isBuilt()) launcher.launch("keg");
else process.exitCode = NOT_BUILT;
