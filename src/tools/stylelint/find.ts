// Whether Stylelint may apply to a file, and where its command runs.
import { basename, dirname, relative, resolve } from "node:path";
import { exists, findNearest, readManifest, upwards } from "../../project/directories";
import { contains, matchesArgument } from "../../project/globs";
import { MODULE_EXTENSIONS } from "../../project/script";
import { scriptCalls } from "../../project/scripts";
import { type Subject, type Target, followingLinks, targetIn } from "../../project/target";
import { findUsage } from "../../project/usage";
import { type Flags, followScript, valuesOf } from "../script-flags";
import { type Call, whyExcluded } from "../script-paths";

const STYLELINT = { tool: "stylelint", program: "stylelint", title: "Stylelint", lints: true };
const RC_ENDS = ["", ".json", ".yaml", ".yml", ...MODULE_EXTENSIONS];
const CONFIG_NAMES = [
  ...RC_ENDS.flatMap((end) => [`.stylelintrc${end}`, `.config/stylelintrc${end}`]),
  ...MODULE_EXTENSIONS.map((end) => `stylelint.config${end}`),
];

/** Stylelint lints whatever it is given, so without a script's globs these decide. */
export const CSS = /\.(p|post)?css$/;
export const STYLE_SHEET = /\.(s[ac]ss|less|styl|sss)$/;
export const HAS_STYLES = /\.(vue|svelte|astro|html?)$/;

export const FLAGS: Flags = {
  followed: {
    config: { type: "string", short: "c" },
    "config-basedir": { type: "string" },
    "custom-syntax": { type: "string" },
    "ignore-path": { type: "string", short: "i", multiple: true },
    "ignore-pattern": { type: "string", multiple: true },
    ip: { type: "string", multiple: true },
    "ignore-disables": { type: "boolean" },
    "report-needless-disables": { type: "boolean" },
    "report-invalid-scope-disables": { type: "boolean" },
    "report-descriptionless-disables": { type: "boolean" },
  },
  harmless:
    /^(--(fix|quiet.*|cache.*|max-warnings|mw|formatter|allow-empty-input|aei|(no-)?color)|-[fq])$/,
  remedy: "Move them into Stylelint's config.",
};

function findConfig(directories: string[]): string | undefined {
  for (const directory of directories) {
    if (readManifest(directory)?.stylelint) return `${directory}/package.json`;
    const config = findNearest([directory], CONFIG_NAMES);
    if (config) return config;
  }
  return undefined;
}

/** A star in Stylelint's globs passes over names that begin with a dot. */
const matchesVisible = (path: string, glob: string): boolean => matchesArgument(path, glob, false);

/** A directory among the arguments stands for all files in it, which says nothing of their kind. */
function namesFile(call: Call, file: string): boolean {
  const name = relative(call.directory, file);
  const globs = call.words.map((word) => word.replace(/^(!?)\.\//, "$1"));
  const last = globs.findLast((glob) => contains(name, glob.replace(/^!/, ""), matchesVisible));
  return last !== undefined && !last.startsWith("!") && basename(last).includes(".", 1);
}

function find(subject: Subject): Target {
  const { file } = subject;
  const usage = findUsage({ ...STYLELINT, oldest: "16.0", findConfig }, subject);
  if ("skipped" in usage) return usage;
  const { install } = usage;
  const calls = usage.calls.map((call) => followScript(call, FLAGS));
  const naming = calls.find((call) => namesFile(call, file));
  if (!naming && ![CSS, STYLE_SHEET, HAS_STYLES, /<any>$/].some((kind) => kind.test(file)))
    return {
      skipped: "It is no style sheet, and no script gives it to Stylelint.",
      isUnused: true,
    };
  const excluded = whyExcluded(calls, file);
  if (excluded) return excluded;

  const call = naming ?? calls[0];
  // A script's syntax is meant for the kinds of file that it names.
  const hasOwnSyntax = !file.endsWith("<any>") && isOfOtherKind(calls, file);
  const flags = (call?.flags ?? [])
    .filter((flag) => !(hasOwnSyntax && flag.startsWith("--custom-syntax=")))
    .map((flag) => flag.replace(/^--ip=/, "--ignore-pattern="));
  const named = valuesOf(flags, FLAGS).config as string | undefined;
  const above = upwards(dirname(findConfig(usage.directories.toReversed()) ?? file));
  const cwd =
    call?.directory ?? above.find((each) => exists(`${each}/package.json`)) ?? above[0] ?? "/";
  const config = named && exists(resolve(cwd, named)) ? resolve(cwd, named) : usage.config;
  if (!config && !named) return { skipped: "No Stylelint config is above this file." };
  const spec = { ...STYLELINT, purpose: "editor", install, cwd, config, flags } as const;
  return { ...targetIn(spec, file), notes: call?.notes };
}

export function callsAt(directory: string): Call[] {
  return scriptCalls("stylelint", [directory]).map((call) => followScript(call, FLAGS));
}

/** Whether a script's globs name the file, or nothing if no script has any. */
export function isInScript(calls: Call[], file: string): boolean | undefined {
  const hasGlobs = calls.some((call) => call.words.some((word) => word.includes("*.")));
  return hasGlobs ? calls.some((call) => namesFile(call, file)) : undefined;
}

/** Whether the scripts have globs, and none is for files of such a name. */
export function isOfOtherKind(calls: Call[], file: string): boolean {
  const names = calls
    .flatMap((call) => call.words)
    .flatMap((word) => (word.includes("*.") && !word.startsWith("!") ? basename(word) : []));
  return names.length > 0 && !names.some((name) => matchesArgument(basename(file), name));
}

export function findStylelint(subject: Subject): Target {
  return followingLinks(find, subject);
}
