"use strict";
// npm's `prepare`: builds the programs and the library. For a global install from git, or a link
// to a bare clone, npm runs it without having installed any package.
const { execFileSync } = require("node:child_process");
const { existsSync } = require("node:fs");
const { join } = require("node:path");
const { root } = require("./places");

const tsc = join(root, "node_modules/typescript/bin/tsc");
/** @type {import("node:child_process").ExecFileSyncOptions} */
const options = { cwd: root, stdio: ["ignore", "ignore", "inherit"] };

if (!existsSync(tsc)) {
  const here = ["--global=false", "--location=project", `--prefix=${root}`, "--include=dev"];
  execFileSync("npm", ["ci", "--ignore-scripts", ...here], options);
}
require("./build").build(root);
execFileSync(process.execPath, [tsc, "-p", "src/rules"], { ...options, stdio: "inherit" });
