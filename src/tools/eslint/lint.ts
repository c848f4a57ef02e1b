// Linting and searching: one text, or many files with each package's own config.
import { readSource } from "../../project/directories";
import type { Served } from "../../project/target";
import type { FileProblems, Summary } from "../../protocol/private";
import type { LintResult } from "../../protocol/public";
import type { FileText } from "../../protocol/worker";
import { type Context, skipIfRefused } from "../context";
import type { Selection } from "../tool";
import type { Found } from "./packages";
import { Walk } from "./walk";

export async function lint(context: Context, target: Served, text: string): Promise<LintResult> {
  const args = { file: target.file, text };
  const result = await context.pool.call(target.spec, "lint", args, context).catch(skipIfRefused);
  return "problems" in result ? result : { problems: [], rules: {}, ...result };
}

/** Goes a package at a time, in ESLint's order. */
export async function lintFiles(
  caller: Context,
  selection: Selection,
  onLinted: (linted: FileProblems, total: number) => void,
): Promise<Summary> {
  const walk = new Walk(caller, selection);
  const { context } = walk;
  for await (const { spec, files } of walk.packages()) {
    const saved: Found[] = [];
    const lintSaved = (): Promise<void> =>
      walk.inBatches(
        saved.splice(0),
        (files) => context.pool.call(spec, "lintSaved", { files }, context),
        ({ name: file }, { text, result }) => onLinted({ file, text, result }, walk.total),
      );
    for (const found of files) {
      const [file, text] = [found.name, walk.buffers.get(found.name)];
      if (text === undefined) {
        saved.push(found);
        continue;
      }
      await lintSaved();
      const target = { spec, file: found.path };
      const result = await walk.attempt(() => lint(context, target, text), [file]);
      if (result) onLinted({ file, text, result }, walk.total);
    }
    await lintSaved();
  }
  return walk.summary();
}

export async function query(
  context: Context,
  { selector, ...selection }: Selection & { selector: string },
  onFound: (source: FileText, ranges: [number, number][], total: number) => void,
): Promise<Summary> {
  const walk = new Walk(context, selection);
  for await (const { spec, files } of walk.packages()) {
    for (const { name, path } of files) {
      await walk.attempt(async () => {
        const text = walk.buffers.get(name) ?? readSource(name);
        const args = { file: path, text, selector };
        const ranges = await context.pool.call(spec, "query", args, context);
        onFound({ file: name, text }, ranges, walk.total);
      }, [name]);
    }
  }
  return walk.summary();
}
