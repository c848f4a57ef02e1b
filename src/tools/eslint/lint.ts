// Linting and searching: one text, or many files with each package's own config.
import { readSource } from "../../project/directories";
import type { FileProblems, Summary } from "../../protocol/private";
import type { FileText } from "../../protocol/worker";
import { type Context, lintInWorker } from "../context";
import type { Selection } from "../tool";
import type { Found, Package } from "./packages";
import { Walk } from "./walk";

/** Gives the files' problems too, unless ESLint has failed on one. */
async function lintPackage(
  walk: Walk,
  context: Context,
  { spec, files }: Package,
  onLinted: (linted: FileProblems) => void,
): Promise<FileProblems[] | undefined> {
  const { errors } = walk;
  let isWhole = true;
  const all: FileProblems[] = [];
  const add = (linted: FileProblems): void => (all.push(linted), onLinted(linted));
  const saved: Found[] = [];
  const lintSaved = (): Promise<void> =>
    walk.inBatches(
      saved.splice(0),
      (files) => context.pool.call(spec, "lintSaved", { files }, context),
      ({ name: file }, { text, result }) => add({ file, text, result }),
    );
  for (const found of files) {
    const [file, text] = [found.name, walk.buffers.get(found.name)];
    if (text === undefined) {
      saved.push(found);
      continue;
    }
    await lintSaved();
    const target = { spec, file: found.path };
    const result = await walk.attempt(() => lintInWorker(context, target, text), [file]);
    if (result) add({ file, text, result });
    // A worker that refuses to load does not say what it has read.
    isWhole &&= result?.skipped === undefined;
  }
  await lintSaved();
  return isWhole && walk.errors === errors ? all : undefined;
}

/** Goes a package at a time, in ESLint's order. */
export async function lintFiles(
  caller: Context,
  selection: Selection,
  onLinted: (linted: FileProblems, total: number) => void,
): Promise<Summary> {
  const walk = new Walk(caller, selection, { remembers: true });
  const tell = (linted: FileProblems): void => onLinted(linted, walk.total);
  for await (const each of walk.packages()) {
    const { spec, files } = each;
    let isTold = false;
    // Undeclared code has to see all of a package's files, so they are remembered only together.
    const ask = (context: Context): Promise<FileProblems[] | undefined> => {
      isTold = true;
      return lintPackage(walk, context, each, tell);
    };
    const texts = files.map(({ name }) => walk.buffers.get(name));
    const names = files.map(({ name }) => name);
    const all = await walk.attempt(() => walk.answer(spec, files, ask, texts), names);
    if (!isTold) all?.forEach(tell);
  }
  const directories = walk.errors === 0 ? walk.directories.list() : undefined;
  return { ...walk.summary(), directories };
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
