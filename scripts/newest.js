"use strict";
// npm run test:newest: tries the table of stateless packages, and the adapters, on the newest release
// of each package. It works in a copy of the checkout.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");
const semver = require("semver");
const { root, run } = require("./prepare");
const table = require("../src/freshness/stateless-packages.json");

const TOOLCHAINS = [
  "test/toolchains/current",
  "test/toolchains/plugins",
  "test/stateless/toolchains/eslint9",
  "test/stateless/toolchains/eslint10",
];

/** Newest majors that the table lacks on purpose. */
const LEFT_OUT = {
  // It is a native program, which reads files without Node.
  typescript: "7",
  // It is published minified, so its caches could not be read.
  "eslint-plugin-tailwindcss": "4",
};

/** A toolchain is there to try one major of these. */
const KEPT_AT_MAJOR = ["eslint", "typescript"];

const readJson = (file) => JSON.parse(fs.readFileSync(file, "utf8"));
const outputOf = (command, ...args) => execFileSync(command, args, { cwd: root, encoding: "utf8" });

function copyCheckout() {
  const copy = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), "keg-newest-")));
  process.on("exit", () => fs.rmSync(copy, { recursive: true, force: true }));
  const listing = outputOf("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listing.split("\0")) {
    if (file && fs.existsSync(join(root, file))) fs.cpSync(join(root, file), join(copy, file));
  }
  return copy;
}

/** Writes a new lockfile, and gives the newest version of each package that it has asked for. */
function upgrade(directory) {
  const manifest = join(directory, "package.json");
  const wanted = Object.entries(readJson(manifest).dependencies).map(([name, version]) =>
    KEPT_AT_MAJOR.includes(name) ? `${name}@${semver.major(version)}` : `${name}@latest`,
  );
  fs.rmSync(join(directory, "package-lock.json"));
  const flags = ["--package-lock-only", "--save-exact", "--no-audit", "--no-fund"];
  run("npm", ["install", ...flags, "--loglevel=error", ...wanted], { cwd: directory });
  return Object.entries(readJson(manifest).dependencies).filter(
    ([name]) => !KEPT_AT_MAJOR.includes(name),
  );
}

/** keg itself is in the table, but not on the registry. */
function releasesOutsideTable(newest) {
  return Object.entries(table).flatMap(([name, entry]) => {
    if (name === "ale-keg") return [];
    const version = newest.get(name) ?? outputOf("npm", "view", name, "version").trim();
    const isKnown = (range) => range !== undefined && semver.satisfies(version, range);
    return [entry.versions ?? entry, LEFT_OUT[name]].some(isKnown) ? [] : [`${name} ${version}`];
  });
}

function main() {
  if (semver.major(process.version) < 22) {
    console.error("The newest plugins need Node 22 or later.");
    process.exit(1);
  }
  const copy = copyCheckout();
  const newest = new Map(TOOLCHAINS.flatMap((toolchain) => upgrade(join(copy, toolchain))));

  const outside = releasesOutsideTable(newest);
  if (outside.length > 0) {
    process.exitCode = 1;
    process.on("exit", () => {
      console.error(`Read these for state, and then widen the table:\n  ${outside.join("\n  ")}`);
    });
  }

  const adapterTests = fs
    .readdirSync(join(copy, "test/freshness"))
    .filter((name) => /^adapters.*\.test\.ts$/.test(name))
    .map((name) => `test/freshness/${name}`);
  run(process.execPath, ["test/run.js", "test/stateless/table.test.ts", ...adapterTests], {
    cwd: copy,
    env: { ...process.env, KEG_TIER: "full" },
  });
}

main();
