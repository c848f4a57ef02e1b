// Whether Prettier applies to a file, and which Prettier, config and working directory.
import { dirname, join, resolve } from "node:path";
import { Failure } from "../../failure";
import type { Environment } from "../../protocol/public";
import type { EditorSpec } from "../../protocol/worker";
import {
  exists,
  findNearest,
  installerOf,
  listsPackage,
  readIfPresent,
  readManifest,
  realPath,
  upwards,
  whyUnreadable,
} from "../../project/directories";
import { findOtherFormatter } from "./other-formatters/formatters";
import { whyIgnored, withinRepository } from "../../project/ignore-files";
import { bundledInstall, findInstall, versionNumber } from "../../project/install";
import { whyNoStandIn } from "../../project/listed";
import { MODULE_EXTENSIONS } from "../../project/script";
import { scriptCalls } from "../../project/scripts";
import {
  IN_PACKAGE,
  type Subject,
  type Target,
  followingLinks,
  splitFlags,
  targetIn,
} from "../../project/target";
import { valuesOf } from "../../text/arguments";
import { type Followed, flagsFor, followScript } from "../script-flags";
import { checksAmong, pathsOfAll, reaches, whyExcluded } from "../script-paths";
import { SCRIPT_FLAGS } from "./script";

export const PRETTIER = { tool: "prettier", program: "prettier", title: "Prettier", lints: false };

const CONFIG_NAMES = [
  ...["", ".json", ".yml", ".yaml", ".json5", ...MODULE_EXTENSIONS, ".toml"].map(
    (end) => `.prettierrc${end}`,
  ),
  ...MODULE_EXTENSIONS.map((end) => `prettier.config${end}`),
];

function findConfig(directories: string[]): string | undefined {
  for (const directory of directories) {
    if (readManifest(directory)?.prettier) return `${directory}/package.json`;
    const yaml = `${directory}/package.yaml`;
    if (/^prettier:/m.test(readIfPresent(yaml) ?? "")) return yaml;
    const config = findNearest([directory], CONFIG_NAMES);
    if (config) return config;
  }
  return undefined;
}

/**
 * The directories above a file that belong to its project. The home directory and those above it
 * hold a person's own settings, so they count only for a file that is in no project below them.
 */
function projectDirectories(directories: string[], { HOME }: Environment): string[] {
  const homes = HOME?.startsWith("/") ? [resolve(HOME), realPath(HOME)].flatMap(upwards) : [];
  const below = directories.filter((directory) => !homes.includes(directory));
  return below.some(isProjectRoot) ? below : directories;
}

function isProjectRoot(directory: string): boolean {
  return exists(`${directory}/package.json`) || exists(`${directory}/.git`);
}

function usesPrettier(directory: string): boolean {
  return (
    exists(`${directory}/.prettierignore`) ||
    listsPackage(readManifest(directory), "prettier") ||
    findConfig([directory]) !== undefined
  );
}

/** The files that this flag names take the place of the usual ones, and the worker reads them. */
export function namesIgnoreFiles(flags: string[]): boolean {
  return flags.some((flag) => /^--ignore-path(=|$)/.test(flag));
}

/**
 * Prettier's command reads the ignore files of its working directory. Whichever directory that
 * might be, a file that one of them names is left alone. For a submodule or a nested repository, it
 * may be that of an enclosing project.
 */
export function ignoreFilesFor(
  file: string,
  { cwd, install }: Pick<EditorSpec, "cwd" | "install">,
  env: Environment,
): string[] {
  const repository = withinRepository(file);
  const project = projectDirectories(upwards(dirname(file)), env);

  function readsGitignore(directory: string): boolean {
    const isInside = repository.includes(directory);
    const mayRunThere = isInside
      ? directory === cwd || isProjectRoot(directory)
      : usesPrettier(directory);
    if (!mayRunThere) return false;
    const { version } = isInside ? install : (findInstall("prettier", directory) ?? install);
    return version === undefined || versionNumber(version) >= 3;
  }

  const prettierignores = [...new Set([...repository, ...project])].map((directory) =>
    join(directory, ".prettierignore"),
  );
  const gitignores = project.map((directory) => join(directory, ".gitignore")).filter(exists);
  return [
    ...prettierignores.filter(exists),
    ...gitignores.filter((path) => readsGitignore(dirname(path))),
  ];
}

function find({ file, env, options }: Subject): Target {
  const { prettierFlags, prettierFallbackConfig } = options as Record<string, string | undefined>;
  const installer = installerOf(file);
  const own = splitFlags(prettierFlags, env);
  const script: Followed = installer
    ? { flags: own, notes: [] }
    : flagsFor("prettier", file, own, SCRIPT_FLAGS);
  const { flags, notes } = script;
  const named = script.directory && valuesOf(flags, "--config").at(-1);
  if (installer && !flags.includes("--with-node-modules")) return IN_PACKAGE;
  // Without a path, Prettier takes no file.
  const calls = scriptCalls("prettier", installer ? [] : withinRepository(file))
    .map((call) => followScript(call, SCRIPT_FLAGS))
    .filter(({ words }) => words.length > 0);
  const excluded = whyExcluded(calls, file);
  if (excluded) return excluded;
  const from = installer ?? dirname(file);
  const directories = upwards(from);
  const config = named ? resolve(script.directory ?? "", named) : findConfig(directories);
  const namesConfig = flags.some((flag) => /^--config(=|$)/.test(flag));
  const fallback = config ? undefined : prettierFallbackConfig;
  if (fallback && !exists(fallback)) {
    throw new Failure("request", `The fallback config for Prettier does not exist: ${fallback}`);
  }
  if (fallback) flags.unshift("--config", fallback);

  // Left to itself, Prettier would take the installed package's own config.
  if (installer && !fallback) flags.unshift(...(config ? ["--config", config] : ["--no-config"]));

  let root = script.directory ?? (config && dirname(config));
  root ??= directories.find((directory) => listsPackage(readManifest(directory), "prettier"));
  const isTurnedOn = Boolean(options.tools?.prettier);
  if (root === undefined && (namesConfig || fallback || isTurnedOn)) {
    const manifest = findNearest(directories, ["package.json"]) ?? fallback;
    root = upwards(dirname(manifest ?? file)).find(exists);
  }
  if (root === undefined) {
    const unreadable = directories.map((each) => whyUnreadable(each, "prettier")).find(Boolean);
    if (unreadable) return { skipped: unreadable, isRefused: true };
    return {
      skipped: "No Prettier config is above this file, and no package.json lists Prettier.",
    };
  }

  const install = findInstall("prettier", from) ?? bundledInstall("prettier");
  // Plugins resolve from the working directory, and the deeper one sees the packages of both.
  const cwd = !script.directory && install.owner?.startsWith(`${root}/`) ? install.owner : root;
  const ignoreFiles = namesIgnoreFiles(flags) ? [] : ignoreFilesFor(file, { cwd, install }, env);
  // The worker asks Prettier too. This starts none, and sees the name by which a link was opened.
  for (const ignoreFile of ignoreFiles) {
    const skipped = whyIgnored(file, ignoreFile);
    if (skipped) return { skipped, isIgnored: true };
  }
  // A config in the home directory, like the fallback, is a person's choice and not the project's.
  const project = projectDirectories(directories, env);
  const isChosen = namesConfig || (config !== undefined && project.includes(dirname(config)));
  const other = isChosen || isTurnedOn ? undefined : findOtherFormatter(file, project);
  if (other && !checksAmong(calls).some((call) => call.isPlain && reaches(call, file))) {
    return {
      skipped: `${other.name} formats this file (${other.config}), and the project has no Prettier config.`,
    };
  }
  const missing = install.owner ? undefined : whyNoStandIn("prettier", from, install);
  if (missing) return { skipped: missing, isRefused: true };
  const kind = { ...PRETTIER, purpose: "editor" } as const;
  const spec = { ...kind, install, cwd, config: config ?? fallback, flags };
  return { ...targetIn(spec, file), notes, scriptPaths: pathsOfAll(calls) };
}

export function findPrettier(subject: Subject): Target {
  return followingLinks(find, subject);
}
