import { bypassingHooks } from "../hooks/file-system";
import { readManifest } from "../project/directories";

export interface Package {
  root: string;
  /** Its own, whatever it is installed as. */
  name: string;
  version: string;
  dependencies: string[];
}

const ROOT = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/;
/** A change to an installed package takes a new worker, so these stay true. */
const packages = new Map<string, Package>();

/** The installed package that a file belongs to. The project's own files have none. */
export function packageOf(file: string): Package | undefined {
  const [root, directory = ""] = ROOT.exec(file) ?? [];
  if (root && !packages.has(root)) {
    const manifest = bypassingHooks(() => readManifest(root)) ?? {};
    const { name = directory, version = "0.0.0" } = manifest;
    const dependencies = Object.keys({
      ...manifest.dependencies,
      ...manifest.optionalDependencies,
    });
    packages.set(root, { root, name, version, dependencies });
  }
  return root ? packages.get(root) : undefined;
}
