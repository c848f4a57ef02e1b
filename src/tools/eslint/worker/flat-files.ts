// Which files a flat config covers, by ESLint's own search and its own config array.
import { join } from "node:path";
import type { ESLint } from "eslint";
import { requireFrom } from "../../../hooks/modules";
import { type Coverage, PLACEHOLDER } from "./instance";
import { intercepting } from "./intercept";

export interface ConfigEntry {
  name?: string;
  basePath?: string;
  ignores?: unknown[];
}

export interface ConfigArray extends Array<ConfigEntry> {
  basePath: string;
  normalizeSync(): void;
  getConfig(file: string): unknown;
  /** Since ESLint 9.4. */
  getConfigStatus?(file: string): string;
  isFileIgnored(file: string): boolean;
  isDirectoryIgnored(directory: string): boolean;
}

interface ConfigArrayClass {
  new (entries: ConfigEntry[], options: { basePath: string }): ConfigArray;
  prototype: object;
}

interface Helpers {
  findFiles: (options: object) => Promise<string[]>;
}

/** With either, ESLint 9 looks for each file's own config, as 10 does. */
const LOOKUP_FLAGS = ["v10_config_lookup_from_file", "unstable_config_lookup_from_file"];

export function configArrayClass(eslintDirectory: string): ConfigArrayClass {
  const file = "lib/config/flat-config-array.js";
  return requireFrom<{ FlatConfigArray: ConfigArrayClass }>(eslintDirectory, file).FlatConfigArray;
}

/** The loaded config is private to ESLint, so it is caught while `action` consults it. */
export async function configArrayOf(
  eslintDirectory: string,
  action: () => unknown,
): Promise<ConfigArray> {
  const { prototype } = configArrayClass(eslintDirectory);
  const method = "getConfigWithStatus" in prototype ? "getConfigWithStatus" : "getConfig";
  let found: unknown;
  await intercepting(
    prototype,
    method,
    (call, args, self) => ((found ??= self), call(...args)),
    action,
  );
  if (!found) throw new Error(`This version did not call ${method}, as keg expects it to.`);
  return found as ConfigArray;
}

/** ESLint is told that each subdirectory is ignored, so it loads no other package's config. */
async function search(
  { findFiles }: Helpers,
  real: ConfigArray,
  directory: string,
): Promise<string[]> {
  const met = new Set<string>();
  const configs = {
    getConfig: (file: string) => (met.add(file), real.getConfig(file)),
    isFileIgnored: (file: string) => (met.add(file), real.isFileIgnored(file)),
    isDirectoryIgnored: (path: string) => real.isDirectoryIgnored(path) || !!met.add(`${path}/`),
  };
  const load = (): Promise<object> => Promise.resolve(configs);
  const files = await findFiles({
    patterns: ["."],
    cwd: directory,
    globInputPaths: true,
    errorOnUnmatchedPattern: false,
    // Older versions take the array, and newer ones a loader of arrays.
    configs,
    configLoader: { loadConfigArrayForDirectory: load, loadConfigArrayForFile: load },
  });
  const found = new Set(files);
  return [...met].filter((path) => path.endsWith("/") || found.has(path));
}

export function flatCoverage(
  eslintDirectory: string,
  cwd: string,
  instanceFor: (file: string) => Promise<ESLint>,
): Coverage {
  const anyFile = join(cwd, PLACEHOLDER);
  const isIgnored = async (file: string): Promise<boolean> =>
    (await instanceFor(file)).isPathIgnored(file);
  let loading: Promise<[Helpers, ConfigArray]> | undefined;
  const load = (): Promise<[Helpers, ConfigArray]> =>
    (loading ??= configArrayOf(eslintDirectory, () => isIgnored(anyFile)).then((configs) => [
      requireFrom(eslintDirectory, "lib/eslint/eslint-helpers.js"),
      configs,
    ]));

  return {
    isIgnored,

    async searchOf(directory) {
      const [helpers, loaded] = await load();
      return () => search(helpers, loaded, directory);
    },

    async ignoredInPackages(paths) {
      const instance: Partial<ESLint> = await instanceFor(anyFile);
      if (LOOKUP_FLAGS.some((flag) => instance.hasFlag?.(flag))) return [];
      const [, loaded] = await load();
      // A file that this config merely has no rules for is left to its package's.
      return paths.filter((path) =>
        path.endsWith("/") || !loaded.getConfigStatus
          ? loaded.isDirectoryIgnored(path.replace(/\/$/, ""))
          : loaded.getConfigStatus(path) === "ignored",
      );
    },
  };
}
