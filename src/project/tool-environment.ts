// The variables that a package manager gives to the tools that it runs.
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Install } from "../protocol/private";
import type { Environment } from "../protocol/public";
import type { WorkerSpec } from "../protocol/worker";
import { exists } from "./directories";

/** Node's flags for Yarn's loader of ES modules, if the project has one. */
export function pnpLoaderFlags(pnp: string): string[] {
  const loader = join(dirname(pnp), ".pnp.loader.mjs");
  return exists(loader) ? ["--experimental-loader", pathToFileURL(loader).href] : [];
}

/** The flags with which `yarn run` gives a program its packages. */
function fromYarn({ pnp }: Install, { NODE_OPTIONS = "" }: Environment): Environment {
  if (pnp === undefined || NODE_OPTIONS.includes(pnp)) return {};
  const flags = ["--require", JSON.stringify(pnp), ...pnpLoaderFlags(pnp), NODE_OPTIONS];
  return { NODE_OPTIONS: flags.join(" ") };
}

/** pnpm's scripts in .bin put its hidden packages in reach, such as a shared config's plugins. */
function fromPnpm({ directory = "" }: Install, { NODE_PATH }: Environment): Environment {
  const store = /^.*\/node_modules\/\.pnpm(?=\/)/.exec(directory)?.[0];
  if (store === undefined) return {};
  const paths = [dirname(directory), `${store}/node_modules`, NODE_PATH];
  return { NODE_PATH: paths.filter(Boolean).join(":") };
}

export function toolEnvironment({ install, cwd }: WorkerSpec, env: Environment): Environment {
  return { ...env, PWD: cwd, ...fromYarn(install, env), ...fromPnpm(install, env) };
}
