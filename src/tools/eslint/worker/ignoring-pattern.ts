// Which pattern of a flat config ignores a file. ESLint says only that one does.
import { type ConfigEntry, configArrayClass, configArrayOf } from "./flat-files";
import { readIfPresent } from "../../../project/directories";

export async function ignoringPattern(
  eslintDirectory: string,
  file: string,
  lint: () => Promise<unknown>,
): Promise<string | undefined> {
  const FlatConfigArray = configArrayClass(eslintDirectory);
  const config = await configArrayOf(eslintDirectory, lint);

  const isIgnoredBy = (entries: ConfigEntry[]): boolean => {
    const probe = new FlatConfigArray(entries, { basePath: config.basePath });
    probe.normalizeSync();
    return probe.isFileIgnored(file);
  };
  if (isIgnoredBy([])) return undefined;
  const candidates = [...config]
    .filter((entry) => Object.keys(entry).every((key) => /^(name|basePath|ignores)$/.test(key)))
    .flatMap((entry) => (entry.ignores ?? []).map((pattern) => ({ ...entry, ignores: [pattern] })));
  const pattern = candidates.findLast((entry) => isIgnoredBy([entry]))?.ignores[0];
  return typeof pattern === "string" ? pattern : undefined;
}

/** A pattern that the config imports or computes stands on none of its lines. */
export function placeOfPattern(pattern: string, config = ""): string {
  const lines = readIfPresent(config)?.split("\n") ?? [];
  const quoted = ['"', "'", "`"].map((quote) => quote + pattern + quote);
  const line = lines.findIndex((line) => quoted.some((each) => line.includes(each))) + 1;
  return `Ignored by "${pattern}" in ${config}${line ? `:${line}` : ""}.`;
}
