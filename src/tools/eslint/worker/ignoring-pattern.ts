// Which pattern of a flat config ignores a file. ESLint says only that one does.
import { type ConfigEntry, configArrayClass, configArrayOf } from "./flat-files";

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
