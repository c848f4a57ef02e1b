// Which ESLint, config and working directory a file belongs to.
import { dirname, join, resolve } from "node:path";
import {
  exists,
  findNearest,
  installerOf,
  readManifest,
  upwards,
  whyUnreadable,
} from "../../project/directories";
import { bundledInstall, findInstall, versionNumber } from "../../project/install";
import { whyNoStandIn } from "../../project/listed";
import { MODULE_EXTENSIONS } from "../../project/script";
import {
  IN_PACKAGE,
  type Subject,
  type Target,
  followingLinks,
  splitFlags,
  targetIn,
} from "../../project/target";
import type { Environment } from "../../protocol/public";
import type { EditorSpec } from "../../protocol/worker";
import { type Followed, flagsFor } from "../script-flags";
import { EslintFlags } from "./flags";
import { scriptFlags } from "./script";

export const ESLINT = { tool: "eslint", program: "eslint", title: "ESLint", lints: true };

/** In the order in which ESLint looks for them. */
export const FLAT_CONFIG_NAMES = MODULE_EXTENSIONS.map((end) => `eslint.config${end}`);
export const RC_NAMES = [".js", ".cjs", ".yaml", ".yml", ".json", ""].map(
  (end) => `.eslintrc${end}`,
);

function flatNames(version: number): string[] {
  if (version < 8.021) return [];
  if (version < 8.057) return FLAT_CONFIG_NAMES.slice(0, 1);
  return version < 9 ? FLAT_CONFIG_NAMES.slice(0, 3) : FLAT_CONFIG_NAMES;
}

function findEslintrc(directories: string[]): string | undefined {
  for (const directory of directories) {
    const config = findNearest([directory], RC_NAMES);
    if (config) return config;
    if (readManifest(directory)?.eslintConfig) return `${directory}/package.json`;
  }
  return undefined;
}

/** Decides as that version's own command does. */
function usesFlat(version: number | undefined, hasFlatConfig: boolean, env: Environment): boolean {
  if (version !== undefined && version >= 10) return true;
  if (version !== undefined && version < 8.021) return false;
  if (env.ESLINT_USE_FLAT_CONFIG === "false") return false;
  return env.ESLINT_USE_FLAT_CONFIG === "true" || hasFlatConfig || (version ?? 0) >= 9;
}

function packageRoot(directory: string): string {
  const directories = upwards(directory);
  const root = directories.find((each) => exists(`${each}/package.json`));
  return root ?? directories.find(exists) ?? "/";
}

/** eslintrc files cascade, but `.eslintignore` counts only in the working directory. */
function eslintrcRoot(file: string, config: string, owner: string | undefined): string {
  const root = packageRoot(dirname(config));
  const top = owner !== undefined && owner.length < root.length ? owner : root;
  const within = upwards(dirname(file)).filter((directory) => directory.length >= top.length);
  const ignoreFile = findNearest(within, [".eslintignore"]);
  return ignoreFile ? dirname(ignoreFile) : root;
}

/** Whether the flags name a config, or have ESLint do without one. */
function standInForConfig(words: string[]): boolean {
  const flags = new EslintFlags(words);
  const looksUp = flags.isOn("eslintrc", true) && flags.isOn("config-lookup", true);
  return !looksUp || flags.valueOf("config", "c") !== undefined;
}

/**
 * Only a flat config of the project around it is asked whether it takes in such a file. Under
 * eslintrc, the question itself would run the package's own config.
 */
function inInstalledPackage(subject: Subject, installer: string): Target {
  const outer = find({ ...subject, file: join(installer, "index.js") });
  if ("skipped" in outer || !outer.spec.flat) return IN_PACKAGE;
  return { spec: outer.spec, file: subject.file };
}

function find(subject: Subject): Target {
  const { file, env, options } = subject;
  const installer = installerOf(file);
  if (installer) return inInstalledPackage(subject, installer);
  const directories = upwards(dirname(file));
  const install = findInstall("eslint", dirname(file)) ?? bundledInstall("eslint");
  const missing = install.owner ? undefined : whyNoStandIn("eslint", dirname(file), install);
  const version = install.version === undefined ? undefined : versionNumber(install.version);

  const flatConfig = findNearest(directories, flatNames(version ?? Infinity));
  const flat = usesFlat(version, flatConfig !== undefined, env);
  const config = flat ? flatConfig : findEslintrc(directories);
  const own = splitFlags(options.eslintFlags as string | undefined, env);
  const script: Followed = options.isBare
    ? { flags: own, notes: [] }
    : flagsFor("eslint", file, own, scriptFlags(flat, version));
  const flags = [...script.flags, ...((options.eslintListFlags as string[] | undefined) ?? [])];
  const spec = { purpose: "editor", ...ESLINT, install, flat, config, flags } as const;
  const namesConfig = standInForConfig(flags);

  const searched = config
    ? directories.slice(0, directories.indexOf(dirname(config)))
    : directories;
  const unreadable =
    !flat && searched.map((each) => whyUnreadable(each, "eslintConfig")).find(Boolean);
  if (unreadable) return { skipped: unreadable, isRefused: true };
  if (
    missing &&
    (namesConfig || findNearest(directories, FLAT_CONFIG_NAMES) || findEslintrc(directories))
  ) {
    return { skipped: missing, isRefused: true };
  }
  const { directory, notes } = script;
  if (directory) {
    const named = new EslintFlags(flags).valueOf("config", "c");
    // Before version 10 the command looks for a flat config from where it runs.
    const isFromCwd = flat && (version ?? 10) < 10;
    const found = isFromCwd ? findNearest(upwards(directory), flatNames(version ?? 0)) : config;
    const used = named === undefined ? found : resolve(directory, named);
    if (used || namesConfig)
      return { ...targetIn({ ...spec, config: used, cwd: directory }, file), notes };
  }
  if (config) {
    const cwd = flat ? dirname(config) : eslintrcRoot(file, config, install.owner);
    return { ...targetIn({ ...spec, cwd }, file), notes };
  }
  if (namesConfig)
    return { ...targetIn({ ...spec, cwd: packageRoot(dirname(file)) }, file), notes };
  const unread = flat ? findEslintrc(directories) : findNearest(directories, FLAT_CONFIG_NAMES);
  const whose = install.owner ? "ESLint" : "keg's own ESLint";
  const why = unread
    ? `${whose} ${install.version ?? "here"} does not read ${unread}.`
    : "No ESLint config is in this file's directory or above it.";
  return { skipped: [why, ...(directory ? [] : notes)].join(" ") };
}

/** Before version 10, a command that is run further up takes the config there for all files. */
export function outerConfig({ flat, config, install }: EditorSpec): string | undefined {
  const version = versionNumber(install.version ?? "10");
  if (!flat || !config || version >= 10) return undefined;
  return findNearest(upwards(dirname(config)).slice(1), flatNames(version));
}

/** Before version 10, what a command's working directory ignores counts in all below it. */
export function ignoresReachDown({ flat, install }: EditorSpec): boolean {
  return !flat || versionNumber(install.version ?? "10") < 10;
}

/**
 * For a config in a directory that is no package of the project, as in vendored code: the
 * directory above it from which ESLint is run, if what that ignores counts here.
 */
export function hostOf(spec: EditorSpec): string | undefined {
  const { cwd, install } = spec;
  const { owner = cwd } = install;
  if (!cwd.startsWith(`${owner}/`) || !ignoresReachDown(spec)) return undefined;
  if (!exists(`${cwd}/package.json`)) return owner;
  if (exists(`${cwd}/node_modules`)) return undefined;
  const hasWorkspaces =
    "workspaces" in (readManifest(owner) ?? {}) || exists(`${owner}/pnpm-workspace.yaml`);
  return hasWorkspaces && !exists(`${cwd}/.git`) ? undefined : owner;
}

export function findEslint(subject: Subject): Target {
  return followingLinks(find, subject);
}

/** The options for a command that stands in for `eslint` itself, and so follows no script. */
export const BARE = { isBare: true };
