"use strict";
// The set-up that the tests, the benchmark and the example each do for themselves.
const { execFile, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { join } = require("node:path");
const { promisify } = require("node:util");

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
  if (missing.length > 0) installWithApt(missing);
}

function installWithApt(missing) {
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

const NPM_CI = "ci --ignore-scripts --prefer-offline --no-audit --no-fund --loglevel=error".split(
  " ",
);
const lockfileOf = (cwd) => fs.readFileSync(join(cwd, "package-lock.json"), "utf8");
const markerOf = (cwd) => join(cwd, "node_modules/.installed-lockfile");
const markInstalled = (cwd) => fs.writeFileSync(markerOf(cwd), lockfileOf(cwd));
const isInstalled = (cwd) =>
  fs.existsSync(markerOf(cwd)) && fs.readFileSync(markerOf(cwd), "utf8") === lockfileOf(cwd);

/** Does nothing if the directory's packages are already those of its lockfile. */
function installPackages(directory) {
  const cwd = join(root, directory);
  if (isInstalled(cwd)) return;
  run("npm", NPM_CI, { cwd });
  markInstalled(cwd);
}

/** Installs them side by side, because each install spends much of its time waiting. */
async function installToolchains() {
  const missing = fs
    .readdirSync(join(root, "test/toolchains"))
    .filter((name) => !name.endsWith("-old") || process.env.KEG_TIER === "full")
    .map((name) => join(root, "test/toolchains", name))
    .filter((cwd) => !isInstalled(cwd));
  await Promise.all(
    missing.map(async (cwd) => {
      await promisify(execFile)("npm", NPM_CI, { cwd });
      markInstalled(cwd);
    }),
  );
}

/** Installs the linter of Vim script in .cache/vint. */
function installVint() {
  const environment = join(root, ".cache/vint");
  if (fs.existsSync(join(environment, "bin/vint"))) return;
  if (spawnSync("python3", ["-c", "import ensurepip"]).status !== 0)
    installWithApt(["python3-venv"]);
  run("python3", ["-m", "venv", environment]);
  // vint imports pkg_resources, which later versions of setuptools lack.
  const packages = ["vim-vint==0.3.21", "setuptools<81"];
  run(join(environment, "bin/pip"), [
    "install",
    "--quiet",
    "--disable-pip-version-check",
    "--retries=2",
    ...packages,
  ]);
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
  installVint,
  build,
};
