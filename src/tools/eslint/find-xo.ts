// Whether a file belongs to a project that uses xo, and where xo would be run.
import { dirname } from "node:path";
import { findNearest, listsPackage, readManifest, upwards } from "../../project/directories";
import { findInstall } from "../../project/install";
import { findListing } from "../../project/listed";
import { MODULE_EXTENSIONS } from "../../project/script";
import { type Target, targetIn } from "../../project/target";
import type { Install } from "../../protocol/private";

export const XO = { tool: "eslint", program: "xo", title: "xo", lints: true };

const CONFIG_NAMES = [
  ...MODULE_EXTENSIONS.map((end) => `xo.config${end}`),
  ...["", ".json", ".js", ".cjs"].map((end) => `.xo-config${end}`),
];

interface XoProject {
  install: Install;
  root: string;
  config?: string;
}

export function findXoProject(from: string): XoProject | undefined {
  const install = findInstall("xo", from);
  if (!install) return undefined;
  for (const root of upwards(from)) {
    const manifest = readManifest(root);
    const config = manifest?.xo ? `${root}/package.json` : findNearest([root], CONFIG_NAMES);
    if (config || listsPackage(manifest, "xo")) return { install, root, config };
  }
  return undefined;
}

/** Gives `undefined` outside a project that uses xo. */
export function findXo(file: string): Target | undefined {
  const project = findXoProject(dirname(file));
  if (!project) {
    const listing = findListing("xo", dirname(file));
    return listing && { skipped: listing.message, isRefused: true };
  }
  const { install, root, config } = project;
  const kind = { ...XO, purpose: "editor", flat: false } as const;
  return targetIn({ ...kind, install, cwd: root, config, flags: [] }, file);
}
