// Stylelint. Its code runs in a worker: see worker/.
import { join } from "node:path";
import { statOf } from "../../project/directories";
import type { Served } from "../../project/target";
import { treeOf } from "../../project/tree";
import type { EditorSpec } from "../../protocol/worker";
import { choosingFixes } from "../chosen-fixes";
import { type Context, lintInWorker, skipIfRefused } from "../context";
import { type Survey, surveying } from "../surveys";
import type { FixResult, Tool } from "../tool";
import { disableComments } from "./disable-comments";
import { CSS, HAS_STYLES, STYLE_SHEET, callsAt, findStylelint, isInScript } from "./find";

async function fixAll(context: Context, { spec, file }: Served, text: string): Promise<FixResult> {
  const fixed = await context.pool.call(spec, "fix", { file, text }, context).catch(skipIfRefused);
  if (!("text" in fixed)) return { skipped: fixed };
  if (fixed.skipped) return { skipped: { skipped: fixed.skipped } };
  return { text: fixed.text === text ? undefined : fixed.text, fatal: fixed.fatal };
}

/** Takes the files that the scripts' globs name, or else those that the config has a syntax for. */
async function survey(context: Context, spec: EditorSpec, paths: string[]): Promise<Survey> {
  const all = paths.filter((path) => statOf(path)?.isFile());
  const calls = callsAt(spec.cwd);
  const isTaken = (file: string): boolean =>
    isInScript(calls, file) ?? [CSS, STYLE_SHEET, HAS_STYLES].some((kind) => kind.test(file));
  for (const path of paths.filter((each) => !all.includes(each))) {
    for await (const { directory, names } of treeOf(path, context.signal)) {
      all.push(...names.map((name) => join(directory, name)).filter(isTaken));
    }
  }
  const files = await context.pool.call(spec, "covered", { files: all }, context);
  return { files, total: files.length };
}

const files = surveying({ find: findStylelint, survey });

export const stylelint: Tool = {
  id: "stylelint",
  name: "Stylelint",
  options: {},
  setupFiles: [
    ".stylelintrc*",
    "stylelint.config.*",
    ".stylelintignore",
    "stylelint-suppressions.json",
  ],
  find: findStylelint,
  async whyNotCovered(context, target) {
    const { skipped, isRefused } = await lintInWorker(context, target, "");
    return skipped === undefined ? undefined : { skipped, isRefused };
  },
  linter: {
    source: "Stylelint",
    lint: lintInWorker,
    lintFiles: files.lintFiles(lintInWorker),
    disableComments,
  },
  fixer: { fix: choosingFixes(lintInWorker, fixAll), fixFiles: files.fixFiles },
};
