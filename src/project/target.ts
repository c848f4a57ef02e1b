import { dirname, join, relative } from "node:path";
import { parse } from "shell-quote";
import { Failure } from "../failure";
import type { Environment, Options } from "../protocol/public";
import { type EditorSpec, type WorkerSpec, ifForEditors } from "../protocol/worker";
import { exists, installerOf, readManifest, realPath } from "./directories";
import { findInstall } from "./install";
import { trustFor, whyRefused } from "./trust";

/** The file that a request is about, and who asks. */
export interface Subject {
  file: string;
  env: Environment;
  options: Options;
}

/** The worker that serves a file and the name it knows the file by, or why there is none. */
export type Target = Served | Skipped;
export interface Served {
  spec: EditorSpec;
  file: string;
  /** Where keg differs from the project's scripts, for `keg doctor`. */
  notes?: string[];
  /** What the project's scripts give the tool, if any calls it. */
  scriptPaths?: ScriptPath[];
}

/** A file or a directory, and perhaps a glob for what is below that. */
export interface ScriptPath {
  base: string;
  pattern?: string;
}

export interface Skipped {
  skipped: string;
  isIgnored?: true;
  /** The project wants the tool, so the user must be told why it does not run. */
  isRefused?: true;
  /** The tool has no part in this file, so that any other tool's reason says more. */
  isUnused?: true;
}

export const IN_PACKAGE: Skipped = { skipped: "It is in an installed package.", isIgnored: true };

/** Refuses another user's config or install. The worker does the same for all that those load. */
export function ifTrusted(target: Target, { file, env }: Subject): Target {
  if ("skipped" in target) return target;
  const trust = trustFor(file, env);
  const { program, config, install } = target.spec;
  const { directory, owner, pnp } = install;
  const paths = [
    config,
    owner && !pnp && `${owner}/node_modules/${program}`,
    owner && directory && `${directory}/package.json`,
    pnp,
    pnp && join(dirname(pnp), ".pnp.loader.mjs"),
  ];
  const skipped = paths.map((path) => path && whyRefused(path, trust)).find(Boolean);
  return skipped ? { skipped, isRefused: true } : { ...target, spec: { ...target.spec, trust } };
}

/**
 * Links above the project are resolved, as they are in a shell's working directory. Links within
 * it are left as they are, so that the config's patterns match the name that was opened.
 */
export function targetIn(spec: EditorSpec, file: string): Target {
  const cwd = realPath(spec.cwd);
  const rebase = (path: string): string =>
    path.startsWith(`${spec.cwd}/`) ? join(cwd, relative(spec.cwd, path)) : path;
  const { install, config } = spec;
  return {
    file: rebase(file),
    spec: {
      ...spec,
      cwd,
      config: config && join(realPath(dirname(config)), relative(dirname(config), config)),
      install: { ...install, owner: install.owner && realPath(install.owner) },
    },
  };
}

/**
 * A link from outside any project counts as the file that it points to, and a package that is
 * reached through a link has the installs and ignore files of the directories really above it.
 */
export function followingLinks(find: (subject: Subject) => Target, subject: Subject): Target {
  // A workspace that is opened through its link in node_modules is no installed package.
  if (installerOf(subject.file)) subject = { ...subject, file: realPath(subject.file) };
  const target = find(subject);
  if ("isIgnored" in target) return target;
  const file = "spec" in target ? target.file : realPath(subject.file);
  return file === subject.file ? target : find({ ...subject, file });
}

/** Whether its config has gone or its tool was replaced, so that no file leads to it any more. */
export function isOutdated(spec: WorkerSpec): boolean {
  const { tool, install } = spec;
  const config = ifForEditors(spec)?.config;
  if (config !== undefined && !exists(config)) return true;
  const { owner, directory, version } = install;
  if (owner === undefined) return false;
  const current = findInstall((directory && readManifest(directory)?.name) ?? tool, owner);
  return current?.directory !== directory || current?.version !== version;
}

/** Splits flags and expands variables and `~` as a shell would, but runs nothing. */
export function splitFlags(flags: string | undefined, env: Environment): string[] {
  try {
    return parse(flags ?? "", env).flatMap((word) => {
      if (typeof word === "string") return [word.replace(/^~(?=\/)/, () => env.HOME ?? "~")];
      return "pattern" in word ? [word.pattern] : [];
    });
  } catch {
    throw new Failure("request", `These flags are not quoted as for a shell: ${flags}`);
  }
}
