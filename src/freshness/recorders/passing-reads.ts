// The files that a command works on are read anew by each run, so an edit to one must not replace
// the worker. They are told from its setup by the code that reads them. What is not known here
// counts as setup, which costs time and is never wrong.
import { callingFile, callingFiles } from "../../hooks/call-stack";
import type { FactKind } from "../inputs";

const ESLINT_READERS = new RegExp(
  [
    "/eslint\\d*/lib/(eslint/|cli-engine/|util/|services/)?" +
      "((flat-)?eslint(-helpers)?|cli(-engine)?|lint-result-cache|file-enumerator|glob-utils?|suppressions-service)\\.js$",
    "/node_modules/(@humanfs/node|file-entry-cache|flat-cache)/",
  ].join("|"),
);
/** Prettier 1 is all in its script, which each run evaluates with empty caches. */
const PRETTIER_READERS = /^\/(internal\/(legacy-)?cli\.mjs|cli\.js|bin-prettier\.js)$/;

export function isEslintInput(): boolean {
  return ESLINT_READERS.test(callingFiles()[0] ?? "");
}

export function isPrettierInput(directory: string, kind: FactKind, path: string): boolean {
  const [reader = ""] = callingFiles();
  if (!reader.startsWith(`${directory}/`) || path.includes("/node_modules")) return false;
  return kind === "listing" || PRETTIER_READERS.test(reader.slice(directory.length));
}

/**
 * For each text, xo asks what is at the file's path on its way to the config, and opens a cache of
 * results that it does not use for a text. A config that turns up is found by the daemon.
 */
export function isXoInput(kind: FactKind, path: string): boolean {
  if (path.includes("/node_modules/"))
    return path.includes("/node_modules/.cache/xo-linter/.cache");
  const reader = kind === "presence" && !path.endsWith(".json") ? callingFile() : undefined;
  return /\/node_modules\/(cosmiconfig|path-type|find-up-simple|xo)\//.test(reader ?? "");
}
