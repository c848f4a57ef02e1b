// Whether ESLint or xo serves a file. xo does only where ESLint has no config.
import { join } from "node:path";
import { type Subject, type Target, ifTrusted } from "../../project/target";
import { type Context, findTarget } from "../context";
import { findEslint } from "./find";
import { findXo } from "./find-xo";

export function findLinter(subject: Subject): Target {
  const target = findEslint(subject);
  const isDecided = "spec" in target || target.isIgnored || target.isRefused;
  return isDecided ? target : (findXo(subject.file) ?? target);
}

export function linterOf(context: Context, file: string): Target {
  return findTarget({ find: findLinter }, context, file);
}

/** The linter of any file in a directory. The directory's owner is trusted as a file's would be. */
export function linterIn({ env, options }: Context, directory: string): Target {
  const target = findLinter({ file: join(directory, "<any>"), env, options });
  return ifTrusted(target, { file: directory, env, options });
}
