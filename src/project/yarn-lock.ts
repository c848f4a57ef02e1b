// Under Plug'n'Play a package's own manifest is inside an archive, so its version is read here.
import { readFileSync } from "node:fs";
import { statOf } from "./directories";

/** An entry starts with its descriptors, such as `"eslint@npm:^9.1.0, eslint@npm:^9.2.0":`. */
const ENTRY = /^"(.*)":\r?\n {2}version: (\S+)/gm;

/** The lockfiles of large projects take longer to read than a lint takes. */
const cache = new Map<string, { stamp: string; versions: Map<string, string> }>();

function versionsIn(lockfile: string): Map<string, string> {
  const stats = statOf(lockfile);
  const stamp = `${stats?.ino} ${stats?.size} ${stats?.ctimeMs}`;
  const cached = cache.get(lockfile);
  if (cached?.stamp === stamp) return cached.versions;

  const versions = new Map<string, string>();
  const text = stats?.isFile() ? readFileSync(lockfile, "utf8") : "";
  for (const [, descriptors = "", version = ""] of text.matchAll(ENTRY)) {
    for (const descriptor of descriptors.split(", ")) versions.set(descriptor, version);
  }
  cache.set(lockfile, { stamp, versions });
  return versions;
}

export function lockedVersion(root: string, name: string, range: string): string | undefined {
  const versions = versionsIn(`${root}/yarn.lock`);
  const exact = versions.get(`${name}@npm:${range}`) ?? versions.get(`${name}@${range}`);
  if (exact) return exact;
  // Catalogs and resolutions lock another range than the manifest has.
  const all = [...versions].filter(([descriptor]) => descriptor.startsWith(`${name}@`));
  return new Set(all.map(([, version]) => version)).size === 1 ? all[0]?.[1] : undefined;
}
