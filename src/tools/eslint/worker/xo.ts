// xo as the engine, from before its flat config and since.
import { createRequire } from "node:module";
import { dirname, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { ESLint } from "eslint";
import { asRead, substitute } from "../../../hooks/file-system";
import { upwards } from "../../../project/directories";
import { whyIgnored } from "../../../project/ignore-files";
import { versionNumber } from "../../../project/install";
import type { LintResult } from "../../../protocol/public";
import type { FileText, EditorSpec } from "../../../protocol/worker";
import { packageDirectory, requireFrom } from "../../../hooks/modules";
import { type Engine, toLintResult } from "./engine";
import { intercepting } from "./intercept";
import type { InputKind } from "../../../freshness/inputs";
import { callingFile } from "../../../hooks/call-stack";

interface Xo {
  lintText(
    text: string,
    options: { cwd: string; filePath: string; warnIgnored: true },
  ): Promise<{ results: ESLint.LintResult[]; rulesMeta?: ESLint.LintResultData["rulesMeta"] }>;
  lintFiles(patterns: string[], options: { cwd: string }): Promise<unknown>;
}

/** Before its flat config. */
interface OptionsManager {
  mergeWithFileConfig: (options: { cwd: string }) => Promise<{ options: { extensions: string[] } }>;
}

let current: FileText | undefined;
let isHooked = false;

/** For a file outside any tsconfig xo builds a program from the disk, and lints that instead. */
export async function withTextAsFile<T>(source: FileText, action: () => Promise<T>): Promise<T> {
  if (!isHooked) {
    isHooked = true;
    substitute("readFile", (call, { proceed, reply }) => {
      const text = call.path === current?.file ? current?.text : undefined;
      return text === undefined ? proceed() : reply(() => asRead(text, call));
    });
  }
  current = /\.[cm]?tsx?$/.test(source.file) ? source : undefined;
  return action().finally(() => (current = undefined));
}

/** xo's command passes over what Git ignores, but its API for a text does not. */
function whyGitIgnores(file: string, cwd: string): string | undefined {
  return upwards(dirname(file))
    .filter((directory) => directory.length >= cwd.length)
    .map((directory) => whyIgnored(file, join(directory, ".gitignore")))
    .find(Boolean);
}

/** xo has no call for its search alone, so a run is stopped where it hands its files to ESLint. */
async function filesOfRun(xo: Xo, eslintDirectory: string, cwd: string): Promise<string[]> {
  const files: string[] = [];
  async function collect(instance: ESLint, found: string[]): Promise<[]> {
    for (const file of found) if (!(await instance.isPathIgnored(file))) files.push(file);
    return [];
  }
  await intercepting(
    requireFrom<{ ESLint: typeof ESLint }>(eslintDirectory).ESLint.prototype,
    "lintFiles",
    (_call, [found], self) => collect(self as ESLint, found as string[]),
    () => xo.lintFiles([], { cwd }),
  );
  return files;
}

export async function loadXo({ install, cwd }: EditorSpec): Promise<Engine> {
  const own = packageDirectory("xo", install);
  const { resolve } = createRequire(join(own, "package.json"));
  const directory = dirname(resolve("eslint/package.json"));
  const { version } = requireFrom<{ version: string }>(directory, "package.json");
  const main = createRequire(join(install.owner ?? cwd, "package.json")).resolve("xo");
  const { default: xo } = (await import(pathToFileURL(main).href)) as { default: Xo };
  const isFlat = versionNumber(install.version ?? "1") >= 1;
  /** The search is of the whole project, so those that run together share one. */
  let searching: Promise<string[]> | undefined;

  /** Before its flat config, xo minds Git itself, but parses any text as JavaScript. */
  async function whySkipped(file: string): Promise<string | undefined> {
    if (isFlat) return whyGitIgnores(file, cwd);
    const manager = pathToFileURL(join(own, "lib/options-manager.js")).href;
    const { mergeWithFileConfig } = (await import(manager)) as OptionsManager;
    const { extensions } = (await mergeWithFileConfig({ cwd })).options;
    const isCovered = extensions.includes(extname(file).slice(1));
    return isCovered ? undefined : "xo does not lint files of this type.";
  }

  async function lint(source: FileText): Promise<LintResult> {
    const skipped = await whySkipped(source.file);
    if (skipped) return { problems: [], rules: {}, skipped };
    const { results, rulesMeta = {} } = await withTextAsFile(source, () =>
      xo.lintText(source.text, { cwd, filePath: source.file, warnIgnored: true }),
    );
    if (!results[0]) return { problems: [], rules: {}, skipped: "File ignored." };
    return toLintResult(results[0].messages, rulesMeta);
  }

  return {
    directory,
    version,
    lint,
    isIgnored: async (file) => (await whySkipped(file)) !== undefined,
    async searchOf(top) {
      // An ignored text loads the config, and is not linted.
      await xo.lintText("", { cwd, filePath: join(cwd, "node_modules/a.js"), warnIgnored: true });
      return async () => {
        searching ??= filesOfRun(xo, directory, cwd).finally(() => (searching = undefined));
        return (await searching).filter((file) => file.startsWith(join(top, "/")));
      };
    },
    ignoredInPackages: () => Promise.resolve([]),
  };
}

/**
 * For each text, xo asks what is at the file's path on its way to the config, and opens a cache of
 * results that it does not use for a text. A config that turns up is found by the daemon.
 */
export function isXoInput(kind: InputKind, path: string): boolean {
  if (path.includes("/node_modules/"))
    return path.includes("/node_modules/.cache/xo-linter/.cache");
  const reader = kind === "presence" && !path.endsWith(".json") ? callingFile() : undefined;
  return /\/node_modules\/(cosmiconfig|path-type|find-up-simple|xo)\//.test(reader ?? "");
}
