// Whether oxlint applies to a file, and where its command runs.
import { resolve } from "node:path";
import { findNearest, upwards } from "../../project/directories";
import { whyGitIgnores } from "../../project/ignore-files";
import { findInstall } from "../../project/install";
import { type Subject, type Target, followingLinks, targetIn } from "../../project/target";
import { trustFor, whyRefused } from "../../project/trust";
import { findUsage } from "../../project/usage";
import { workingDirectory } from "../oxc";
import { type Flags, followScript, valuesOf } from "../script-flags";

const OXLINT = { tool: "oxlint", program: "oxlint", title: "oxlint", lints: true };
const CONFIG_NAMES = [".oxlintrc.json", ".oxlintrc.jsonc", "oxlint.config.ts", "oxlint.config.mts"];
const LINTED = /\.([cm]?[jt]s|[jt]sx|vue|svelte|astro)$/;

/** The server has a setting for each of these. */
export const FLAGS: Flags = {
  followed: {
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
  const ignored = whyGitIgnores(file);
  if (ignored) return { skipped: ignored, isIgnored: true };

  const { install, calls } = usage;
  // Only the config where it runs can turn on the rules that need types, for all below it.
  const cwd = workingDirectory(usage, CONFIG_NAMES);
  const refused = whyTypesAreRefused(subject, cwd);
  if (refused) return { skipped: refused, isRefused: true };
  const { flags, notes } = followScript(calls[0], FLAGS);
  const named = valuesOf(flags, FLAGS).config;
  const config = typeof named === "string" ? resolve(cwd, named) : usage.config;
  return {
    ...targetIn({ ...OXLINT, purpose: "editor", install, cwd, config, flags }, file),
    notes,
  };
}

export function findOxlint(subject: Subject): Target {
  return followingLinks(find, subject);
}
