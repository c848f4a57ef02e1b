// xo as the engine, from before its flat config and since.
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { ESLint } from "eslint";
import { asRead, substitute } from "../../hooks/file-system";
import { upwards } from "../../project/directories";
import { whyIgnored } from "../../project/ignore-files";
import { isScript } from "../../project/script";
import type { LintResult } from "../../protocol/public";
import type { FileText, EditorSpec } from "../../protocol/worker";
import { packageDirectory, requireFrom } from "../../hooks/modules";
import { type Engine, toLintResult } from "./engine";

interface Xo {
  lintText(
    text: string,
    options: { cwd: string; filePath: string; warnIgnored: true },
  ): Promise<{ results: ESLint.LintResult[]; rulesMeta?: ESLint.LintResultData["rulesMeta"] }>;
}

let inHand: FileText | undefined;
let isHooked = false;

/** For a file outside any tsconfig xo builds a program from the disk, and lints that instead. */
export async function withTextAsFile<T>(source: FileText, action: () => Promise<T>): Promise<T> {
  if (!isHooked) {
    isHooked = true;
    substitute("readFile", (call, { proceed, reply }) => {
      const text = call.path === inHand?.file ? inHand?.text : undefined;
      return text === undefined ? proceed() : reply(() => asRead(text, call));
    });
  }
  inHand = /\.[cm]?tsx?$/.test(source.file) ? source : undefined;
  return action().finally(() => (inHand = undefined));
}

/** xo's command passes over what Git ignores, but its API for a text does not. */
function whyGitIgnores(file: string, cwd: string): string | undefined {
  return upwards(dirname(file))
    .filter((directory) => directory.length >= cwd.length)
    .map((directory) => whyIgnored(file, join(directory, ".gitignore")))
    .find(Boolean);
}

export async function loadXo({ install, cwd }: EditorSpec): Promise<Engine> {
  const { resolve } = createRequire(join(packageDirectory("xo", install), "package.json"));
  const directory = dirname(resolve("eslint/package.json"));
  const { version } = requireFrom<{ version: string }>(directory, "package.json");
  const main = createRequire(join(install.owner ?? cwd, "package.json")).resolve("xo");
  const { default: xo } = (await import(pathToFileURL(main).href)) as { default: Xo };

  async function lint(source: FileText): Promise<LintResult> {
    const skipped = whyGitIgnores(source.file, cwd);
    if (skipped) return { problems: [], rules: {}, skipped };
    const { results, rulesMeta = {} } = await withTextAsFile(source, () =>
      xo.lintText(source.text, { cwd, filePath: source.file, warnIgnored: true }),
    );
    if (!results[0]) return { problems: [], rules: {}, skipped: "File ignored." };
    return toLintResult(results[0].messages, rulesMeta);
  }

  const isIgnored = (file: string, isNamed: boolean): Promise<boolean> =>
    Promise.resolve((!isNamed && !isScript(file)) || whyGitIgnores(file, cwd) !== undefined);

  return { directory, version, lint, isIgnored };
}
