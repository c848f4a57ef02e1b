// Nodes laid out as version managers do it, and a config that tells which one runs it.
import fs from "node:fs";
import { dirname, join } from "node:path";

const reporting = (expression) => `module.exports = [{ rules: { "x/r": 2 }, plugins: { x: { rules: {
  r: { create: (c) => ({ Program: (node) => c.report({ node, message: ${expression} }) }) },
} } } }];`;

export const TELLS_NODE = reporting("process.execPath");
export const TELLS_FLAVOUR = reporting("String(process.env.FLAVOUR)");

export function writeScript(project, name, body) {
  project.write(name, `#!/bin/sh\n${body}\n`);
  fs.chmodSync(project.path(name), 0o755);
}

/** Gives the path of a Node of its own in `prefix`. */
export function installNode(project, prefix) {
  const node = project.path(join(prefix, "bin/node"));
  fs.mkdirSync(dirname(node), { recursive: true });
  try {
    fs.linkSync(process.execPath, node);
  } catch {
    // It is on another file system.
    fs.copyFileSync(process.execPath, node);
  }
  // Some builds find their shared libraries beside their own directory.
  project.link(join(prefix, "lib"), join(process.execPath, "../../lib"));
  return node;
}

export function putFirstOnPath(project, directory) {
  project.env.PATH = `${project.path(directory)}:${project.env.PATH}`;
}

/**
 * A shim that takes the last word of the nearest version file, and puts that Node first on the
 * PATH as the real ones do. Gives the Nodes `a` and `b`.
 */
export function installShim(project) {
  const manager = project.path("../manager");
  writeScript(
    project,
    `${manager}/shims/node`,
    `echo >> '${manager}/calls'
    directory=$(pwd -P)
    while [ -n "$directory" ] && [ -z "$version" ]; do
      for name in .node-version .nvmrc .tool-versions mise.toml .config/mise/config.toml; do
        [ -f "$directory/$name" ] && version=$(awk '{ print $NF }' "$directory/$name")
      done
      directory=\${directory%/*}
    done
    bin='${manager}'/installs/node/$version/bin
    [ -x "$bin/node" ] || { echo "Node '$version' is not installed" >&2; exit 1; }
    PATH=$bin:$PATH exec "$bin/node" "$@"`,
  );
  putFirstOnPath(project, `${manager}/shims`);
  return ["a", "b"].map((name) => installNode(project, `${manager}/installs/node/${name}`));
}
