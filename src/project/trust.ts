// Decides whose configs, plugins and installs an editor may load without being asked to.
import { type Stats, lstatSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join } from "node:path";
import { PROGRAM_DIRECTORY } from "../programs";
import type { Environment } from "../protocol/public";
import type { Trust } from "../protocol/worker";
import { realPath, statOf } from "./directories";

function safeDirectories({ KEG_SAFE_DIRECTORIES = "", HOME = "" }: Environment): string[] {
  return KEG_SAFE_DIRECTORIES.split(delimiter)
    .map((entry) => (entry === "*" ? "/" : entry.replace(/^~(?=\/|$)/, () => HOME)))
    .filter((directory) => isAbsolute(directory))
    .map(realPath);
}

export function trustFor(file: string, env: Environment): Trust {
  const owners = [0, process.getuid?.() ?? 0, statOf(file)?.uid ?? 0];
  return { owners: [...new Set(owners)], directories: safeDirectories(env) };
}

/** keg's own ESLint and Prettier lie beside its programs, or in the checkout above them. */
const OWN_PACKAGES = /^(.*\/node_modules)\//.exec(PROGRAM_DIRECTORY)?.[1];
const KEG = OWN_PACKAGES ?? join(PROGRAM_DIRECTORY, "../..");

/** A link counts as much as what it leads to: whoever made it chose what is loaded. */
export function whyRefused(path: string, { owners, directories }: Trust): string | undefined {
  const isStrangers = (stats?: Stats): boolean =>
    stats !== undefined && !owners.includes(stats.uid);
  const isOwnLink = !isStrangers(statOf(path, lstatSync));
  if (isOwnLink && !isStrangers(statOf(path))) return undefined;

  const real = isOwnLink ? realPath(path) : join(realPath(dirname(path)), basename(path));
  if ([KEG, ...directories].some((each) => real.startsWith(join(each, "/")))) return undefined;
  const directory = dirname(real.replace(/(?<=\/node_modules)\/.*/, ""));
  return `Refused ${real}: another user owns it. To allow it, add ${directory} to $KEG_SAFE_DIRECTORIES.`;
}
