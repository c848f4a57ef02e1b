import fs from "node:fs";
import path from "node:path";
import { link, node, repository, succeed, temporaryDirectory, tsc } from "./project.js";

/** Builds and packs the library outside the checkout, and returns the tarball's path. */
export function pack() {
  const stage = temporaryDirectory();
  // `npm run check` checks the types; doing it again here would double the time.
  succeed(repository, node, [tsc, "-p", "src/rules", "--noCheck", "--outDir", `${stage}/lib`]);
  // Without scripts, since the stage has none of the sources that `prepare` builds.
  const manifest = JSON.parse(fs.readFileSync(`${repository}/package.json`, "utf8"));
  fs.writeFileSync(`${stage}/package.json`, JSON.stringify({ ...manifest, scripts: {} }));
  const name = succeed(stage, "npm", ["pack", "--silent", "--offline", `--cache=${stage}/cache`]);
  return path.join(stage, name.trim());
}

/** Lays the package out as npm does when the project has another ESLint: with its own inside. */
export function install(root, tarball) {
  const home = path.join(root, "node_modules/ale-keg");
  fs.mkdirSync(home, { recursive: true });
  succeed(home, "tar", ["-xzf", tarball, "--strip-components=1"]);
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(home, "package.json"), "utf8"));
  link(home, path.join(repository, "node_modules"), Object.keys(dependencies));
}
