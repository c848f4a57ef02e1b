import { Failure } from "../failure";
import { PROGRAM_DIRECTORY } from "../programs";
import type { Install } from "../protocol/private";
import { exists, listedRange, readManifest, realPath, upwards } from "./directories";
import { lockedVersion } from "./yarn-lock";

function pnpInstall(name: string, root: string, workspaces: string[]): Install | undefined {
  for (const owner of workspaces) {
    const range = listedRange(readManifest(owner), name);
    if (range === undefined) continue;
    return { owner, pnp: `${realPath(root)}/.pnp.cjs`, version: lockedVersion(root, name, range) };
  }
  return undefined;
}

/** The copy of a package that Node, or Yarn's Plug'n'Play, would give to a directory. */
export function findInstall(name: string, from: string): Install | undefined {
  const directories = upwards(from);
  for (const [depth, owner] of directories.entries()) {
    // A node_modules beside it is left over from before the project took to Plug'n'Play.
    if (exists(`${owner}/.pnp.cjs`))
      return pnpInstall(name, owner, directories.slice(0, depth + 1));
    const link = `${owner}/node_modules/${name}`;
    const manifest = readManifest(link);
    if (manifest) return { directory: realPath(link), owner, version: manifest.version };
  }
  return undefined;
}

export function bundledInstall(name: string): Install {
  const install = findInstall(name, PROGRAM_DIRECTORY);
  if (!install) throw new Failure("keg", `keg's own copy of ${name} is missing. Run :KegBuild.`);
  return install.pnp ? install : { directory: install.directory, version: install.version };
}

/** Makes versions comparable as numbers, so that 8.57.1 gives 8.057. */
export function versionNumber(version: string): number {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return major + minor / 1000;
}
