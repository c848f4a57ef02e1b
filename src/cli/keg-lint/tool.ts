// Which ESLint or xo keg-lint stands in for.
import { dirname, join, resolve } from "node:path";
import { Failure } from "../../failure";
import { exists, readManifest, realPath, upwards } from "../../project/directories";
import { bundledInstall, findInstall } from "../../project/install";
import { whyNoStandIn } from "../../project/listed";
import { findXoProject } from "../../tools/eslint/find-xo";
import type { Install } from "../../protocol/private";
import { findLocal } from "../stand-in";

export interface Linter {
  program: "eslint" | "xo";
  /** Absent when the project has none and the user wants no other. */
  install?: Install;
}

/** What to do when the project has no ESLint. */
export function missPolicy(): string {
  const { ESLINT_D_MISS: miss, ESLINT_D_LOCAL_ESLINT_ONLY: localOnly = "" } = process.env;
  if (!miss) return /^(|0|false|null)$/.test(localOnly) ? "fallback" : "fail";
  if (["fallback", "fail", "ignore"].includes(miss)) return miss;
  throw new Failure("request", `ESLINT_D_MISS must be fallback, fail or ignore, not "${miss}".`);
}

/** Takes the package's directory, or any file in it. */
function installAt(path: string): Install {
  const candidates = exists(path) || exists(`${path}.js`) ? upwards(realPath(resolve(path))) : [];
  const directory = candidates.find((each) => exists(join(each, "bin/eslint.js")));
  if (!directory) throw new Failure("request", `No ESLint is at ${path} (--eslint-path).`);
  return { directory, owner: directory, version: readManifest(directory)?.version };
}

async function findXoInstall(file: string): Promise<Install | undefined> {
  const project = findXoProject(dirname(file));
  if (!project) return undefined;
  const { BARE, findEslint } = await import("../../tools/eslint/find");
  const target = findEslint({ file, env: process.env, options: BARE });
  return "spec" in target ? undefined : project.install;
}

export async function findLinter(eslintPath?: string, file?: string): Promise<Linter> {
  const policy = missPolicy();
  if (eslintPath) return { program: "eslint", install: installAt(eslintPath) };
  const root = process.env.ESLINT_D_ROOT;
  const chosen = root ? findInstall("eslint", resolve(root)) : undefined;
  const xo = chosen ? undefined : await findXoInstall(file ?? resolve("index.js"));
  if (xo) return { program: "xo", install: xo };
  const local = chosen ?? findLocal("eslint", file);
  if (local || policy !== "fallback") return { program: "eslint", install: local };
  const install = bundledInstall("eslint");
  const missing = whyNoStandIn("eslint", file ? dirname(file) : process.cwd(), install);
  if (missing) throw new Failure("request", missing);
  return { program: "eslint", install };
}
