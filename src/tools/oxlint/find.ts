// Whether oxlint applies to a file, and where its command runs.
import { basename, resolve } from "node:path";
import { findNearest, isWithin, upwards } from "../../project/directories";
import {
  isIgnoredBy,
  whyGitIgnores,
  whyIgnored,
  withinRepository,
} from "../../project/ignore-files";
import { findInstall } from "../../project/install";
import { type Subject, type Target, followingLinks, targetIn } from "../../project/target";
import { trustFor, whyRefused } from "../../project/trust";
import { findUsage } from "../../project/usage";
import { workingDirectory } from "../oxc";
import { type Flags, callsFor, followScript, valuesOf } from "../script-flags";
import { pathsOfAll } from "../script-paths";

const OXLINT = { tool: "oxlint", program: "oxlint", title: "oxlint", lints: true };
const CONFIG_NAMES = [".oxlintrc.json", ".oxlintrc.jsonc", "oxlint.config.ts", "oxlint.config.mts"];
const LINTED = /\.([cm]?[jt]s|[jt]sx|vue|svelte|astro)$/;
const MINIFIED = /[._-]min\./;

const PLUGINS = `disable-unicorn disable-oxc disable-typescript import react jsdoc jest vitest jsx-a11y
  nextjs react-perf promise node vue`;

/** The command gets all of these. The server has no setting for those that choose rules or files. */
export const FLAGS: Flags = {
  followed: {
    allow: { type: "string", short: "A" },
    warn: { type: "string", short: "W" },
    deny: { type: "string", short: "D" },
    ...Object.fromEntries(
      PLUGINS.split(/\s+/).map((name) => [`${name}-plugin`, { type: "boolean" }]),
    ),
    "ignore-path": { type: "string" },
    "ignore-pattern": { type: "string", multiple: true },
    config: { type: "string", short: "c" },
    tsconfig: { type: "string" },
    "type-aware": { type: "boolean" },
    "type-check": { type: "boolean" },
    "disable-nested-config": { type: "boolean" },
    "report-unused-disable-directives": { type: "boolean" },
    "report-unused-disable-directives-severity": { type: "string" },
  },
  harmless: /^(--(fix|quiet|silent|deny-warnings|max-warnings|format|threads|no-error-on-.*)|-f)$/,
  remedy: "Move them into oxlint's config.",
};

export function choosesRules(flag: string): boolean {
  return /^--((allow|warn|deny)=|[\w-]+-plugin$)/.test(flag);
}

/**
 * What the command's search passes over, and the server does not. The command cannot be asked,
 * since it takes a file in an ignored directory if that file is named.
 */
function whyCommandIgnores(file: string, flags: string[], cwd: string): string | undefined {
  if (MINIFIED.test(basename(file))) return "oxlint passes over minified files.";
  const values = valuesOf(flags, FLAGS) as { "ignore-path"?: string; "ignore-pattern"?: string[] };
  const { "ignore-path": path, "ignore-pattern": patterns } = values;
  if (patterns && isIgnoredBy(patterns.join("\n"), file, cwd))
    return "The script's --ignore-pattern ignores it.";
  const above = withinRepository(file).filter((directory) => !isWithin(directory, cwd));
  const ignoreFiles = path ? [resolve(cwd, path)] : above.map((each) => `${each}/.eslintignore`);
  return ignoreFiles.map((each) => whyIgnored(file, each)).find(Boolean);
}

/** The native code starts this program for the rules that need types, where no guard sees. */
function whyTypesAreRefused({ file, env }: Subject, cwd: string): string | undefined {
  const install = findInstall("oxlint-tsgolint", cwd)?.directory;
  const binary = findInstall(
    `@oxlint-tsgolint/${process.platform}-${process.arch}`,
    install ?? cwd,
  );
  const paths = [
    findNearest(upwards(cwd), ["node_modules/.bin/tsgolint"]),
    binary?.directory && `${binary.directory}/tsgolint`,
  ];
  const trust = trustFor(file, env);
  return paths.map((path) => path && whyRefused(path, trust)).find(Boolean);
}

function find(subject: Subject): Target {
  const { file } = subject;
  const findConfig = (directories: string[]): string | undefined =>
    findNearest(directories, CONFIG_NAMES);
  const usage = findUsage({ ...OXLINT, oldest: "1.50", findConfig }, subject);
  if ("skipped" in usage) return usage;
  if (!LINTED.test(file) && !file.endsWith("<any>"))
    return { skipped: "oxlint does not lint this kind of file.", isUnused: true };

  const calls = usage.calls.map((call) => followScript(call, FLAGS));
  const [call] = callsFor(file, calls);
  const { flags = [], notes = [] } = call ?? {};
  // Only the config where it runs can turn on the rules that need types, for all below it.
  const cwd = workingDirectory(usage, call, CONFIG_NAMES);
  const ignored = whyGitIgnores(file) ?? whyCommandIgnores(file, flags, cwd);
  if (ignored) return { skipped: ignored, isIgnored: true };
  const refused = whyTypesAreRefused(subject, cwd);
  if (refused) return { skipped: refused, isRefused: true };
  const named = valuesOf(flags, FLAGS).config;
  const config = typeof named === "string" ? resolve(cwd, named) : usage.config;
  if (config && flags.some(choosesRules)) {
    const chosen = flags.filter(choosesRules).join(" ");
    notes.push(
      `The script passes ${chosen}, which oxlint's server cannot add to a config. Only lists follow that. ${FLAGS.remedy}`,
    );
  }
  const spec = {
    ...OXLINT,
    purpose: "editor",
    install: usage.install,
    cwd,
    config,
    flags,
  } as const;
  return { ...targetIn(spec, file), notes, scriptPaths: pathsOfAll(calls) };
}

export function findOxlint(subject: Subject): Target {
  return followingLinks(find, subject);
}
