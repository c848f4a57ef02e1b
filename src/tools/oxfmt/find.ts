// Whether oxfmt applies to a file, and where its command runs.
import { resolve } from "node:path";
import { findNearest } from "../../project/directories";
import { isIgnoredBy, whyGitIgnores, whyIgnored } from "../../project/ignore-files";
import { MODULE_EXTENSIONS } from "../../project/script";
import { type Subject, type Target, followingLinks, targetIn } from "../../project/target";
import { findUsage } from "../../project/usage";
import { workingDirectory } from "../oxc";
import { type Flags, callsFor, followScript, valuesOf } from "../script-flags";
import { pathsOfAll, whyExcluded } from "../script-paths";

const OXFMT = { tool: "oxfmt", program: "oxfmt", title: "oxfmt", lints: false };
export const CONFIG_NAMES = [
  ".oxfmtrc.json",
  ".oxfmtrc.jsonc",
  ...MODULE_EXTENSIONS.map((end) => `oxfmt.config${end}`),
];

export const FLAGS: Flags = {
  followed: {
    config: { type: "string", short: "c" },
    "disable-nested-config": { type: "boolean" },
    "ignore-path": { type: "string", multiple: true },
  },
  harmless: /^--(write|check|list-different|threads|no-error-on-.*)$/,
  remedy: "Move them into oxfmt's config.",
};

function find(subject: Subject): Target {
  const { file } = subject;
  const findConfig = (directories: string[]): string | undefined =>
    findNearest(directories, CONFIG_NAMES);
  const usage = findUsage({ ...OXFMT, oldest: "0.35", findConfig }, subject);
  if ("skipped" in usage) return usage;

  const calls = usage.calls.map((call) => followScript(call, FLAGS));
  const excluded = whyExcluded(calls, file, isIgnoredBy);
  if (excluded) return excluded;
  const [call] = callsFor(file, calls);
  const { flags = [], notes = [] } = call ?? {};
  const cwd = workingDirectory(usage, call, CONFIG_NAMES);
  const values = valuesOf(flags, FLAGS) as { config?: string; "ignore-path"?: string[] };
  // The server reads neither Git's ignore files nor those that a flag names.
  const named = (values["ignore-path"] ?? []).map((path) => whyIgnored(file, resolve(cwd, path)));
  const ignored = whyGitIgnores(file) ?? named.find(Boolean);
  if (ignored) return { skipped: ignored, isIgnored: true };
  const config = values.config ? resolve(cwd, values.config) : usage.config;
  const spec = { ...OXFMT, purpose: "editor", install: usage.install, cwd, config, flags } as const;
  return { ...targetIn(spec, file), notes, scriptPaths: pathsOfAll(calls) };
}

export function findOxfmt(subject: Subject): Target {
  return followingLinks(find, subject);
}
