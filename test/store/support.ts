// Projects whose config writes down each file that is really linted.
import assert from "node:assert/strict";
import fs from "node:fs";
import { basename, join } from "node:path";

/** To be put at the end of a CommonJS config. It lies outside the project, so no fact changes. */
export const COUNTING = `
module.exports.push({ plugins: { count: { rules: { it: { create(context) {
  require("fs").appendFileSync(process.env.HOME + "/linted", context.filename + "\\n");
  return {};
} } } } }, rules: { "count/it": 2 } }, { ignores: ["*.config.js", "rules"] });`;

/** The counting rule is the project's own, and its answers are stored only if it is declared. */
export const DECLARED = { "package.json": { keg: { stateless: ["."] } } };

export const withRule = (rule, before = "") =>
  `${before}\nmodule.exports = [{ plugins: { my: { rules: { it: ${rule} } } }, rules: { "my/it": 2 } }];${COUNTING}`;
export const reporting = (message) =>
  `{ create: (context) => ({ Program: (node) => context.report({ node, message: ${message} }) }) }`;

/** The names of the files that were linted since the last call. */
export function takeLinted(project) {
  const path = join(project.base, "linted");
  const lines = fs.existsSync(path) ? project.read(path).split("\n").filter(Boolean) : [];
  fs.rmSync(path, { force: true });
  return [...new Set(lines.map((line) => basename(line)))].sort();
}

export function storeFiles(project) {
  const caches = process.platform === "darwin" ? "Library/Caches" : ".cache";
  const directory = join(project.base, caches, "keg/answers");
  return fs.existsSync(directory)
    ? fs.readdirSync(directory).map((name) => join(directory, name))
    : [];
}

/** A worker may be writing a temporary file just now, which is gone a moment later. */
export const savedFiles = (project) => storeFiles(project).filter((file) => !file.endsWith(".tmp"));

const steady = ({ stdout, stderr, ...rest }, varying) => ({
  ...rest,
  stdout: varying ? stdout.replace(varying, "") : stdout,
  stderr: stderr.replace(/\(node:\d+\)/g, ""),
});

/**
 * Holds a run against ESLint's own, and gives its result with the files that keg linted for it.
 * `varying` matches output in which two of ESLint's own runs may differ.
 */
export async function sameAsCold(project, args = ["."], { varying, ...options } = {}) {
  const elsewhere = { ...options, env: { ...options.env, HOME: project.runtime } };
  takeLinted(project);
  const [warm, cold] = await Promise.all([
    project.bin("keg-lint", args, options),
    project.eslint(args, elsewhere),
  ]);
  assert.deepEqual(steady(warm, varying), steady(cold, varying));
  return { ...warm, linted: takeLinted(project) };
}
