// Work on many files, for a tool that can name the files below some paths that need a look.
import { join } from "node:path";
import { describeUnlessCancelled, kindOf } from "../failure";
import { exists, isWithin, readSource, statOf } from "../project/directories";
import type { Served, Subject, Target } from "../project/target";
import { treeOf } from "../project/tree";
import type { LintResult } from "../protocol/public";
import type { EditorSpec } from "../protocol/worker";
import { toText } from "../text/vim-buffer";
import { type Context, findTarget } from "./context";
import { isInScopeOfAny } from "./script-paths";
import type { FixedFiles, Fixer, Formatter, Linter } from "./tool";

/** Only in a directory with one of these can another project begin. */
const BEGINS_PROJECT = /^package\.json$|rc(\.\w+)?$|\.config\.|\.jsonc?$/;

export interface Survey {
  /** These files have problems, or may have. */
  files: string[];
  /** How many files the tool takes there. */
  total: number;
  /** A survey that has found the problems too gives them here. */
  resultFor?(file: string): { text: string; result: LintResult };
}

interface Surveyed {
  find(subject: Subject): Target;
  survey(context: Context, spec: EditorSpec, paths: string[]): Promise<Survey>;
}

interface Found {
  /** The key is the name by which the user knows a file. */
  files: Map<string, { target: Served; survey?: Survey }>;
  total: number;
  failures: Set<string>;
  failed: Set<string>;
  /** Whether the tool has run anywhere. */
  hasRun: boolean;
}

/** The place that the command runs in, and the paths that it is given, by the user's names too. */
interface Run {
  spec: EditorSpec;
  paths: { name: string; path: string }[];
}

const projectKey = ({ cwd, install }: EditorSpec): string => JSON.stringify([cwd, install]);
const runKey = (spec: EditorSpec): string => projectKey(spec) + JSON.stringify(spec.flags);
/** All tools of one request share a walk. */
const walks = new WeakMap<AbortSignal, Promise<string[]>>();

/** Gives the paths, and each directory below them in which a project may begin. */
async function placesIn(paths: string[], signal: AbortSignal): Promise<string[]> {
  const places = paths.map((path) => join(path, "."));
  for (const path of paths.filter((each) => statOf(each)?.isDirectory())) {
    for await (const { directory, names } of treeOf(path, signal)) {
      if (names.some((name) => BEGINS_PROJECT.test(name))) places.push(directory);
    }
  }
  return [...new Set(places)];
}

async function runsOf(
  tool: Surveyed,
  context: Context,
  paths: string[],
  found: Found,
): Promise<Run[]> {
  const { signal } = context;
  if (!walks.has(signal)) walks.set(signal, placesIn(paths, signal));
  const runs = new Map<string, Run>();
  // The set grows as it is gone through, since each of a script's paths may have flags of its own.
  const places = new Set((await walks.get(signal))?.filter(exists));
  for (const name of places) {
    const isDirectory = statOf(name)?.isDirectory();
    const target = findTarget(tool, context, isDirectory ? join(name, "<any>") : name);
    if ("skipped" in target) {
      if (target.isRefused) found.failures.add(target.skipped);
      continue;
    }
    for (const { base } of target.scriptPaths ?? []) {
      if (isWithin(base, name) && exists(base)) places.add(base);
    }
    const run = runs.get(runKey(target.spec)) ?? { spec: target.spec, paths: [] };
    const path = isDirectory ? join(target.file, "..") : target.file;
    if (!run.paths.some((each) => isWithin(name, each.name))) run.paths.push({ name, path });
    runs.set(runKey(target.spec), run);
  }
  return [...runs.values()];
}

async function findFiles(tool: Surveyed, caller: Context, paths: string[]): Promise<Found> {
  const context = { ...caller, unbounded: true, isBulk: true };
  const found: Found = {
    files: new Map(),
    total: 0,
    failures: new Set(),
    failed: new Set(),
    hasRun: false,
  };
  const totals = new Map<string, number>();
  for (const { spec, paths: given } of await runsOf(tool, context, paths, found)) {
    found.hasRun = true;
    try {
      const survey = await tool.survey(
        context,
        spec,
        given.map(({ path }) => path),
      );
      totals.set(projectKey(spec), Math.max(totals.get(projectKey(spec)) ?? 0, survey.total));
      for (const file of survey.files.sort()) {
        const top = given.find(({ path }) => isWithin(file, path));
        const name = top ? join(top.name, file.slice(top.path.length)) : file;
        const target = findTarget(tool, context, name);
        // A package further down may have a command of its own.
        if ("skipped" in target || projectKey(target.spec) !== projectKey(spec)) continue;
        if (!isInScopeOfAny(target, name, paths)) continue;
        if (runKey(target.spec) === runKey(spec)) found.files.set(name, { target, survey });
        else if (!found.files.has(name)) found.files.set(name, { target });
      }
    } catch (error) {
      found.failures.add(describeUnlessCancelled(error));
      for (const { name } of given) found.failed.add(name);
    }
  }
  for (const total of totals.values()) found.total += total;
  return found;
}

export function surveying(tool: Surveyed): {
  lintFiles(lint: Linter["lint"]): Linter["lintFiles"];
  fixFiles: Fixer["fixFiles"];
  filesIn: Formatter["filesIn"];
} {
  return {
    lintFiles:
      (lint) =>
      async (caller, { paths, unsaved = [], unsent = {} }, onLinted) => {
        const context = { ...caller, isBulk: true };
        const { files, total, failures, hasRun } = await findFiles(tool, context, paths);
        const buffers = new Map(unsaved.map((buffer) => [buffer.file, toText(buffer)]));
        const names = new Set([...files.keys(), ...buffers.keys()]);
        for (const file of names) {
          const { target = findTarget(tool, context, file), survey } = files.get(file) ?? {};
          if ("skipped" in target || Object.hasOwn(unsent, file)) continue;
          try {
            const saved = buffers.has(file) ? undefined : survey?.resultFor?.(target.file);
            const text = saved?.text ?? buffers.get(file) ?? readSource(file);
            const result = saved?.result ?? (await lint(context, target, text));
            onLinted({ file, text, result }, names.size);
          } catch (error) {
            const message = describeUnlessCancelled(error);
            failures.add(kindOf(error) === "tool" ? message : `${file}: ${message}`);
          }
        }
        // What such a tool reads is not known.
        const directories = hasRun || failures.size > 0 ? undefined : [];
        return { files: total, failures: [...failures], directories };
      },

    async fixFiles(context, paths): Promise<FixedFiles> {
      const { files, total, failures, failed } = await findFiles(tool, context, paths);
      return {
        results: new Map(),
        toFix: new Set(files.keys()),
        total,
        failures: [...failures],
        failed,
      };
    },

    async filesIn(context, paths) {
      const { files, failures, hasRun } = await findFiles(tool, context, paths);
      const directories = hasRun || failures.size > 0 ? undefined : [];
      return { files: [...files.keys()], failures: [...failures], directories };
    },
  };
}
