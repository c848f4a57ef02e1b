// Which files eslintrc covers. ESLint parses any file that it is given as JavaScript, Markdown
// included, so a file of another type is linted only if the config has something for it.
import { createRequire } from "node:module";
import { extname, isAbsolute, join, relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Linter } from "eslint";
import { requireFrom } from "../../../hooks/modules";
import { isScript } from "../../../project/script";
import type { FileText } from "../../../protocol/worker";
import { type CliEngine, type Coverage, type Instance, PLACEHOLDER } from "./instance";
import { intercepting } from "./intercept";

export interface EslintrcCoverage extends Coverage {
  covers(source: FileText): boolean;
}

interface Options {
  extensions?: string[] | null;
}

/** What ESLint 4 and 5 have in one form, and 6 to 9 in another. */
interface Internals {
  options: Options;
  /** Whether `overrides` or a processor names the file's type. */
  isNamed(file: string): boolean;
  search(directory: string): string[];
  ignoredInPackages(paths: string[]): string[];
}

interface OldEngine extends CliEngine {
  options: Options;
  config: { plugins: { getAll(): Record<string, { processors?: Record<string, unknown> }> } };
  resolveFileGlobPatterns(patterns: string[]): string[];
}

interface GlobUtils {
  listFilesToProcess: (patterns: string[], options: Options) => { filename: string }[];
}

interface Slots {
  options: Options;
  fileEnumerator: {
    iterateFiles(patterns: string[]): Iterable<{ filePath: string }>;
    _iterateFilesRecursive: (directory: string, options: unknown) => Iterable<unknown>;
    _isIgnoredFile(path: string, options: { dotfiles?: boolean; config?: unknown }): boolean;
  };
  configArrayFactory: {
    getConfigArrayForFile(file: string): { criteria: { test(file: string): boolean } | null }[] & {
      pluginProcessors: Map<string, unknown>;
      extractConfig(file: string): { processor?: string | null };
      /** Since ESLint 7. */
      isAdditionalTargetPath?(file: string): boolean;
    };
  };
}

interface EngineModule {
  CLIEngine: new (options: object) => CliEngine;
  getCLIEngineInternalSlots: (engine: CliEngine) => Slots;
}

interface OldLinter {
  defineParser(name: string, parser: unknown): void;
  verify(text: string, config: object, file: string): Linter.LintMessage[];
}

const SCRIPT_LINE = /^\uFEFF?#!.*\b(node|nodejs|bun|deno|tsx|zx|npx)\b/;

/** ESLint throws where a search finds nothing. */
function throwUnlessUnmatched(error: unknown): [] {
  const { messageTemplate } = error as { messageTemplate?: string };
  if (messageTemplate === "file-not-found" || messageTemplate === "all-files-ignored") return [];
  throw error;
}

/** A pattern that also takes in this name, such as `test/**`, says nothing of the file's type. */
function ofOtherType(file: string): string {
  return `${file}_`;
}

function before6(engine: OldEngine, directory: string, major: number, cwd: string): Internals {
  const { options } = engine;
  const globs = requireFrom<GlobUtils>(directory, `lib/util/glob-util${major < 5 ? "" : "s"}.js`);
  return {
    options,
    isNamed: (file) =>
      !isDeepStrictEqual(
        engine.getConfigForFile(file),
        engine.getConfigForFile(ofOtherType(file)),
      ) ||
      Object.values(engine.config.plugins.getAll()).some(
        ({ processors }) => processors?.[extname(file)],
      ),
    // This search loads no config, so it can take in the whole tree.
    search: (top) =>
      globs
        .listFilesToProcess(engine.resolveFileGlobPatterns([relative(cwd, top) || "."]), options)
        .map(({ filename }) => filename),
    ignoredInPackages: (paths) => paths.filter((path) => engine.isPathIgnored(path)),
  };
}

function since6(engine: CliEngine, module: EngineModule, cwd: string): Internals {
  const { CLIEngine, getCLIEngineInternalSlots: slotsOf } = module;
  const { options, fileEnumerator, configArrayFactory } = slotsOf(engine);
  return {
    options,

    isNamed(file) {
      const configs = configArrayFactory.getConfigArrayForFile(file);
      return (
        configs.pluginProcessors.has(extname(file)) ||
        Boolean(configs.extractConfig(file).processor) ||
        Boolean(configs.isAdditionalTargetPath?.(file)) ||
        configs.some(({ criteria }) => criteria?.test(file) && !criteria.test(ofOtherType(file)))
      );
    },

    search(directory) {
      const config = configArrayFactory.getConfigArrayForFile(join(directory, PLACEHOLDER));
      const found: string[] = [];
      const stopAt = (path: string): [] => {
        // ESLint 6 would enter it, and then ignore each file.
        if (!fileEnumerator._isIgnoredFile(`${path}/`, { config })) found.push(`${path}/`);
        return [];
      };
      // The search of "." is led to this directory, and stopped at those below it.
      const iterate = fileEnumerator._iterateFilesRecursive.bind(fileEnumerator);
      fileEnumerator._iterateFilesRecursive = (_cwd, options) => {
        fileEnumerator._iterateFilesRecursive = stopAt;
        return iterate(directory, options);
      };
      try {
        for (const { filePath } of fileEnumerator.iterateFiles(["."])) found.push(filePath);
      } catch (error) {
        throwUnlessUnmatched(error);
      } finally {
        Reflect.deleteProperty(fileEnumerator, "_iterateFilesRecursive");
      }
      return found;
    },

    // The patterns in configs cascade, so only those of the working directory are missing there.
    ignoredInPackages(paths) {
      const { ignore, ignorePath, ignorePattern } = options as Record<string, unknown>;
      const bare = new CLIEngine({ cwd, useEslintrc: false, ignore, ignorePath, ignorePattern });
      const enumerator = slotsOf(bare).fileEnumerator;
      return paths.filter((path) => enumerator._isIgnoredFile(path, { dotfiles: true }));
    },
  };
}

async function internalsOf(
  directory: string,
  major: number,
  cwd: string,
  instance: Instance,
): Promise<[CliEngine, Internals]> {
  const old = instance as OldEngine;
  if (major < 6) return [old, before6(old, directory, major, cwd)];
  const module = requireFrom<EngineModule>(directory, "lib/cli-engine/cli-engine.js");
  let engine = instance as CliEngine;
  // The call shows the engine behind the instance. It is not made, as it would load a config.
  await intercepting(
    module.CLIEngine.prototype as object,
    "isPathIgnored",
    (_call, _args, self) => (engine = self as CliEngine),
    () => instance.isPathIgnored(PLACEHOLDER),
  );
  return [engine, since6(engine, module, cwd)];
}

/**
 * Whether the parser, or a plugin that has patched the linter, reads a file of this name as
 * something other than JavaScript. The parser's options are left out, as they may load a program.
 */
function readsOtherLanguage(directory: string, engine: CliEngine, file: string): boolean {
  const { parser, settings } = engine.getConfigForFile(file);
  const api = requireFrom<{ Linter: new (options: object) => OldLinter }>(directory);
  const linter = new api.Linter({ configType: "eslintrc" });
  if (parser && isAbsolute(parser)) linter.defineParser(parser, createRequire(parser)(parser));
  const config = { settings, ...(parser && { parser }) };
  const errorIn = (text: string): Linter.LintMessage | undefined =>
    linter.verify(text, config, file).find(({ fatal }) => fatal);
  return !errorIn("not ) a script\n") || Boolean(errorIn("f(function () {\n});\n")?.line);
}

export async function eslintrcCoverage(
  directory: string,
  version: string,
  cwd: string,
  instance: Instance,
): Promise<EslintrcCoverage> {
  const [engine, internals] = await internalsOf(directory, parseInt(version), cwd, instance);
  const extensions = (internals.options.extensions ?? []).map((each) => each.replace(/^\.?/, "."));

  const covers = ({ file, text }: FileText): boolean =>
    isScript(file) ||
    /\.es6?$/.test(file) ||
    SCRIPT_LINE.test(text) ||
    extensions.some((each) => file.endsWith(each)) ||
    internals.isNamed(file) ||
    readsOtherLanguage(directory, engine, file);

  return {
    covers,
    isIgnored: (file) => Promise.resolve(engine.isPathIgnored(file)),
    searchOf(top) {
      engine.getConfigForFile(join(top, PLACEHOLDER));
      return Promise.resolve(() =>
        Promise.resolve(top)
          .then((each) => internals.search(each))
          .catch(throwUnlessUnmatched),
      );
    },
    ignoredInPackages: (paths) => Promise.resolve(internals.ignoredInPackages(paths)),
  };
}
