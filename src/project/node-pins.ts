// The files from which the shims of Volta, mise, asdf and nodenv take their choice of Node.
import { dirname, join, resolve } from "node:path";
import type { Environment } from "../protocol/public";
import { exists, readManifest, upwards } from "./directories";

const IN_ANY_DIRECTORY = [".node-version", ".nvmrc", ".tool-versions", "package.json"];
const MISE_STEMS = ["mise", ".mise"];
const MISE_STEMS_BELOW = {
  ".config": [".config/mise", ".config/mise/config"],
  mise: ["mise/config"],
  ".mise": [".mise/config"],
};

function pinsIn(directory: string, { MISE_ENV = "" }: Environment): string[] {
  const profiles = MISE_ENV.split(",").filter(Boolean);
  const endings = ["", ...profiles.map((name) => `.${name}`)].flatMap((profile) => [
    `${profile}.toml`,
    `${profile}.local.toml`,
  ]);
  const configs = (stems: string[]): string[] =>
    stems.flatMap((stem) => endings.map((ending) => stem + ending));
  // An absent directory is one path to check, in place of all that it could hold.
  const below = Object.entries(MISE_STEMS_BELOW).flatMap(([name, stems]) =>
    exists(join(directory, name)) ? configs(stems) : name,
  );
  const names = [...IN_ANY_DIRECTORY, ...configs(MISE_STEMS), ...below];
  return [...names.map((name) => join(directory, name)), ...voltaBases(directory)];
}

/** A package.json can take its `volta` from another file. */
function voltaBases(directory: string): string[] {
  const base = readManifest(directory)?.volta?.extends;
  return typeof base === "string" ? [resolve(directory, base)] : [];
}

export function projectPins(directory: string, env: Environment): string[] {
  return upwards(directory).flatMap((each) => pinsIn(each, env));
}

function managerOf(shim: string): string {
  return dirname(dirname(shim));
}

/** Where its versions are. A pin such as `22` means the latest of them that fits. */
export function installsOf(shim: string): string[] {
  return ["installs/node", "installs/nodejs", "versions"].map((name) =>
    join(managerOf(shim), name),
  );
}

/** Where a user's default version is kept. */
export function personalPins(shim: string, env: Environment): string[] {
  const { HOME = "/", XDG_CONFIG_HOME = join(HOME, ".config") } = env;
  const { MISE_CONFIG_DIR = join(XDG_CONFIG_HOME, "mise") } = env;
  const manager = managerOf(shim);
  return [
    join(HOME, ".tool-versions"),
    join(HOME, ".asdfrc"),
    env.MISE_GLOBAL_CONFIG_FILE ?? join(MISE_CONFIG_DIR, "config.toml"),
    join(env.VOLTA_HOME ?? manager, "tools/user/platform.json"),
    join(manager, "version"),
  ];
}
