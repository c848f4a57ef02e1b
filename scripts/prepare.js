"use strict";
// The set-up that the tests, the benchmark and the example each do for themselves.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { join } = require("node:path");

const root = join(__dirname, "..");
const aleDirectory = process.env.ALE_DIR ?? "/usr/share/vim-ale";

/** Runs a command in view of the user, and ends this process if it fails. */
function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`Could not run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

const hasProgram = (name) => spawnSync("/bin/sh", ["-c", 'command -v "$0"', name]).status === 0;

/** Debian's packages, and how to tell that each is not needed. */
const IS_PRESENT = {
  vim: () => hasProgram("vim"),
  neovim: () => hasProgram("nvim"),
  "vim-ale": () => fs.existsSync(join(aleDirectory, "autoload/ale.vim")),
  "vim-vader": () => fs.existsSync(process.env.VADER_DIR ?? "/usr/share/vim-vader"),
  "vim-fugitive": () => fs.existsSync(process.env.FUGITIVE_DIR ?? "/usr/share/vim-fugitive"),
  tmux: () => hasProgram("tmux"),
  socat: () => hasProgram("socat"),
  busybox: () => process.platform !== "linux" || hasProgram("busybox"),
  acl: () => process.platform !== "linux" || hasProgram("setfacl"),
  attr: () => process.platform !== "linux" || hasProgram("setfattr"),
  git: () => hasProgram("git"),
};

function installPrograms(names = Object.keys(IS_PRESENT)) {
  const missing = names.filter((name) => !IS_PRESENT[name]());
  if (missing.length === 0) return;
  if (!hasProgram("apt-get")) {
    console.error(
      `Install ${missing.join(", ")}. ALE_DIR, VADER_DIR and FUGITIVE_DIR can name the plugins.`,
    );
    process.exit(1);
  }
  console.log(`Installing ${missing.join(", ")} with apt-get.`);
  const asRoot = [
    ...(process.getuid() === 0 ? [] : ["sudo"]),
    "env",
    "DEBIAN_FRONTEND=noninteractive",
  ];
  for (const args of [["update"], ["install", "--yes", "--no-install-recommends", ...missing]]) {
    const [command, ...rest] = [...asRoot, "apt-get", "-qq", ...args];
    run(command, rest, { stdio: ["inherit", "ignore", "inherit"] });
  }
}

/** Does nothing if the directory's packages are already those of its lockfile. */
function installPackages(directory) {
  const cwd = join(root, directory);
  const lockfile = fs.readFileSync(join(cwd, "package-lock.json"), "utf8");
  const installed = join(cwd, "node_modules/.installed-lockfile");
  if (fs.existsSync(installed) && fs.readFileSync(installed, "utf8") === lockfile) return;
  run("npm", ["ci", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"], { cwd });
  fs.writeFileSync(installed, lockfile);
}

function installToolchains() {
  for (const name of fs.readdirSync(join(root, "test/toolchains"))) {
    if (name !== "xo-old" || process.env.KEG_TIER === "full")
      installPackages(`test/toolchains/${name}`);
  }
}

function build() {
  installPackages(".");
  run(process.execPath, ["setup/build.js"]);
}

module.exports = {
  root,
  aleDirectory,
  run,
  installPrograms,
  installPackages,
  installToolchains,
  build,
};
