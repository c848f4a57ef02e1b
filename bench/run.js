"use strict";
// npm run bench [-- --save] [-- PART...]. See docs/performance.md.
const { run, installPrograms, installPackages, build } = require("../scripts/prepare");

installPrograms(["vim", "vim-ale", "tmux"]);
build();
installPackages("bench/tools");

// It adds to each start of Node, and so would count against the tools that start one per request.
const env = { ...process.env };
delete env.NODE_EXTRA_CA_CERTS;
run(process.execPath, ["--import", "tsx", "bench/main.ts", ...process.argv.slice(2)], { env });
