// Decides which worker gets a command line of ESLint or xo, and whether its report may be stored. A
// flag that is not listed here gets a separate worker.
import { dirname, join, resolve } from "node:path";
import { statOf } from "../../project/directories";
import { versionNumber } from "../../project/install";
import type { CommandLine, RequestOf } from "../../protocol/requests";
import type { EditorSpec } from "../../protocol/worker";
import { valuesOf } from "../../text/arguments";
import type { Context } from "../context";
import type { Commands } from "../tool";
import { BARE, ESLINT, findEslint } from "./find";
import { linterOf } from "./find-linter";
import { XO } from "./find-xo";

/** From here on, a run with a flat config reads each file in a way that lets it pause. */
const FIRST_TO_SHARE = versionNumber("8.57");
/** These flags of ESLint's name no code to load. */
const LOADS_NOTHING =
  /^(--|-[fo]|--(no-)?(color|fix|fix-dry-run|fix-to-stdout|fix-type|format|output-file|max-warnings|warn-ignored|error-on-unmatched-pattern|exit-on-fatal-error|pass-on-no-patterns|cache|cache-(location|strategy)|suppress-(all|rule)|prune-suppressions|suppressions-location|pass-on-unpruned-suppressions|quiet|ignore|inline-config|report-unused-disable-directives|ext|ignore-pattern|rule|global)(=.*)?)$/s;
/** Their output has times, or is of the machine, or depends on a cache of the user's own. */
const UNREPEATABLE = /^--(cache|stats|debug|env-info|print-config)/;

function hasFormatterOf(args: string[], names: string[]): boolean {
  const chosen = [...valuesOf(args, "-f"), ...valuesOf(args, "--format")];
  const isJoined = args.some((arg) => /^-\w*f\w|^-\w+f/.test(arg));
  return !isJoined && chosen.every((name) => names.includes(name));
}

/** Whether ESLint, run with these, leaves its process as fit for an editor as it was. */
function leavesNoTrace(args: string[]): boolean {
  return (
    args.every((arg) => !arg.startsWith("-") || LOADS_NOTHING.test(arg)) &&
    // Any other formatter is code that may keep its colours, write files or read the clock.
    hasFormatterOf(args, ["stylish", "json", "json-with-metadata"])
  );
}

/** Whether the same inputs give the same output, and that holds no file's text, as JSON's does. */
export function isRepeatable({ program, args, part }: CommandLine): boolean {
  const isSteady = !part && !args.some((arg) => UNREPEATABLE.test(arg));
  return program === "eslint" && isSteady && hasFormatterOf(args, ["stylish"]);
}

/** typescript-eslint keeps the first options that it meets, and notes each config that loads it. */
function eslintConfigs({ args, cwd, file }: RequestOf<"run">, { env }: Context): string[] {
  const paths = file ? [file] : args.filter((arg) => !arg.startsWith("-"));
  const configs = new Map<string, string>();
  for (const path of paths.map((each) => resolve(cwd, each))) {
    const stats = statOf(path);
    if (stats ? stats.isDirectory() : path.includes("*")) {
      configs.set(path, path);
    } else if ((stats || file) && !configs.has(dirname(path))) {
      const target = findEslint({ file: path, env, options: BARE });
      configs.set(dirname(path), ("spec" in target && target.spec.config) || "");
    }
  }
  const named = ["-c", "--config", "--parser-options"].flatMap((flag) => valuesOf(args, flag));
  return [...named, ...[...new Set(configs.values())].sort()];
}

function sharedWorker(context: Context, request: RequestOf<"run">): EditorSpec | undefined {
  const { program, install, cwd, text, args } = request;
  if (program !== "eslint" || text !== undefined || !leavesNoTrace(args)) return undefined;
  const target = linterOf({ ...context, options: BARE }, join(cwd, "<any>"));
  if ("skipped" in target) return undefined;
  const { spec } = target;
  const isSameTool =
    spec.install.directory === install.directory && spec.install.pnp === install.pnp;
  const canPause = spec.flat && versionNumber(install.version ?? "0") >= FIRST_TO_SHARE;
  return isSameTool && canPause && spec.cwd === cwd ? spec : undefined;
}

export const commands: Commands = {
  programs: ["eslint", "xo"],
  ownWorker: (context, request) =>
    request.program === "xo"
      ? { ...XO, configs: [] }
      : { ...ESLINT, configs: eslintConfigs(request, context) },
  sharedWorker,
};
