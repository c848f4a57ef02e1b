// Copies of keg, as a plugin manager leaves them.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { hashFiles } from "../setup/builds";
import { ROOT } from "./support/project";

const git = (cwd, ...args) =>
  execFileSync("git", ["-c", "user.name=keg", "-c", "user.email=keg@localhost", ...args], {
    cwd,
    encoding: "utf8",
  });

/** What a clone holds, in a directory whose name needs quoting. */
export function clone(project, name = "my plugins/100% keg") {
  const directory = join(project.base, name);
  const files = git(ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0")) {
    if (!fs.statSync(join(ROOT, file), { throwIfNoEntry: false })?.isFile()) continue;
    fs.mkdirSync(dirname(join(directory, file)), { recursive: true });
    fs.copyFileSync(join(ROOT, file), join(directory, file));
  }
  return directory;
}

export function commit(directory) {
  for (const args of ["init -q", "add .", "commit -qm keg"]) git(directory, ...args.split(" "));
}

/** Spares a build its `npm ci`, which install.test.ts covers, by lending it this checkout's packages. */
export function lendPackages(dist) {
  const directory = join(dist, `packages-${hashFiles(["package-lock.json"])}`);
  fs.mkdirSync(directory, { recursive: true });
  fs.symlinkSync(join(ROOT, "node_modules"), join(directory, "node_modules"));
  fs.writeFileSync(join(directory, "complete"), "");
}

/** Makes a new version, whose `keg --help` starts with this word. */
export function release(directory, word) {
  const source = join(directory, "src/cli/keg.ts");
  const original = fs.readFileSync(join(ROOT, "src/cli/keg.ts"), "utf8");
  fs.writeFileSync(source, original.replace("Usage:", `${word}:`));
}
