// Which pattern of a flat config ignores a file. ESLint says only that one does.
import { requireFrom } from "../../hooks/modules";

interface Entry {
  name?: string;
  basePath?: string;
  ignores?: unknown[];
}

interface ConfigArray extends Array<Entry> {
  basePath: string;
  normalizeSync(): void;
  isFileIgnored(file: string): boolean;
}

interface ConfigArrayClass {
  new (entries: Entry[], options: { basePath: string }): ConfigArray;
  prototype: Record<string, ((this: ConfigArray, file: string) => unknown) | undefined>;
}

/** The loaded config is private to ESLint, so it is caught while `lint` consults it. */
async function catchConfig(
  { prototype }: ConfigArrayClass,
  lint: () => Promise<unknown>,
): Promise<ConfigArray | undefined> {
  const method = prototype.getConfigWithStatus ? "getConfigWithStatus" : "getConfig";
  const original = prototype[method];
  const caught: ConfigArray[] = [];
  prototype[method] = function (file) {
    caught.push(this);
    return original?.call(this, file);
  };
  await lint().finally(() => (prototype[method] = original));
  return caught[0];
}

export async function ignoringPattern(
  eslintDirectory: string,
  file: string,
  lint: () => Promise<unknown>,
): Promise<string | undefined> {
  const { FlatConfigArray } = requireFrom<{ FlatConfigArray: ConfigArrayClass }>(
    eslintDirectory,
    "lib/config/flat-config-array.js",
  );
  const config = await catchConfig(FlatConfigArray, lint);
  if (!config) return undefined;

  const isIgnoredBy = (entries: Entry[]): boolean => {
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
