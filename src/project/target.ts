import { dirname, join, relative } from "node:path";
import { parse } from "shell-quote";
import type { Environment, Options, WorkerSpec } from "../protocol";
import { realPath } from "./directories";

/** The file that a request is about, and who asks. */
export interface Subject {
  file: string;
  env: Environment;
  options: Options;
}

/** The worker that serves a file and the name it knows the file by, or why there is none. */
export type Target = { spec: WorkerSpec; file: string } | { skipped: string };

/**
 * Links above the project are resolved, as they are in a shell's working directory. Links within
 * it are left as they are, so that the config's patterns match the name that was opened.
 */
export function targetIn(spec: WorkerSpec, file: string): Target {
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

/** A link from outside any project counts as the file that it points to. */
export function followingLinks(find: (subject: Subject) => Target, subject: Subject): Target {
  const target = find(subject);
  if ("spec" in target) return target;
  const file = realPath(subject.file);
  return file === subject.file ? target : find({ ...subject, file });
}

/** Splits flags and expands variables and `~` as a shell would, but runs nothing. */
export function splitFlags(flags: string | undefined, env: Environment): string[] {
  return parse(flags ?? "", env).flatMap((word) => {
    if (typeof word === "string") return [word.replace(/^~(?=\/)/, () => env.HOME ?? "~")];
    return "pattern" in word ? [word.pattern] : [];
  });
}
