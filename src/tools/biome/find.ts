// Whether Biome applies to a file, where its command runs, and which of its parts the project uses.
import { dirname, resolve } from "node:path";
import { findNearest } from "../../project/directories";
import { readConfig } from "../../project/jsonc";
import { type Subject, type Target, followingLinks, targetIn } from "../../project/target";
import { findUsage } from "../../project/usage";
import { type Flags, callsFor, followScript, valuesOf } from "../script-flags";
import { pathsOfAll } from "../script-paths";

const BIOME = { tool: "biome", program: "@biomejs/biome", title: "Biome", lints: true };
export const CONFIG_NAMES = ["biome.json", "biome.jsonc", ".biome.json", ".biome.jsonc"];

export const FLAGS: Flags = {
  followed: { "config-path": { type: "string" } },
  harmless:
    /^--(write|fix|unsafe|staged|changed|since|reporter|colors|verbose|max-diagnostics|error-on-warnings|diagnostic-level|no-errors-on-unmatched|files-ignore-unknown)$/,
  remedy: "Move them into Biome's config.",
};

declare module "../../protocol/worker" {
  interface EditorSpec {
    /** Which of Biome's `check`, `lint` and `format` the project's scripts call. */
    subcommands?: string[];
  }
}

/** A nested config says that it is one, and belongs to the project of the next root above it. */
function rootConfig(directories: string[]): string | undefined {
  const configs = directories.flatMap((each) => findNearest([each], CONFIG_NAMES) ?? []);
  const isRoot = (path: string): boolean => {
    const config = readConfig<{ root: boolean; extends: unknown }>(path);
    return config.root !== false && config.extends !== "//";
  };
  return configs.slice(0, -1).find(isRoot) ?? configs.at(-1);
}

/** A `check` with one half turned off counts as the other half. */
function subcommandOf(name: string, args: string[]): string {
  const isOff = (part: string): boolean =>
    new RegExp(`--${part}-enabled[= ]false`).test(args.join(" "));
  if (name === "lint" || name === "format") return name;
  return isOff("formatter") ? "lint" : isOff("linter") ? "format" : "check";
}

function find(subject: Subject): Target {
  const findConfig = (directories: string[]): string | undefined =>
    findNearest(directories, CONFIG_NAMES);
  const usage = findUsage({ ...BIOME, oldest: "2.2", findConfig }, subject);
  if ("skipped" in usage) return usage;

  const { install, directories } = usage;
  const calls = usage.calls.flatMap(({ args: [name = "", ...args], ...call }) =>
    /^(check|ci|lint|format)$/.test(name)
      ? { ...followScript({ ...call, args }, FLAGS), subcommand: subcommandOf(name, args) }
      : [],
  );
  const own = callsFor(subject.file, calls);
  const subcommands = [...new Set(own.map(({ subcommand }) => subcommand))];
  const { flags = [], notes, directory } = own[0] ?? {};
  const named = valuesOf(flags, FLAGS)["config-path"] as string | undefined;
  const root = named ? undefined : rootConfig(directories);
  const cwd = root ? dirname(root) : (directory ?? install.owner ?? "/");
  const config = named ? resolve(cwd, named) : usage.config;
  const spec = { ...BIOME, purpose: "editor", install, cwd, config, flags, subcommands } as const;
  return { ...targetIn(spec, subject.file), notes, scriptPaths: pathsOfAll(calls) };
}

export function findBiome(subject: Subject): Target {
  return followingLinks(find, subject);
}
