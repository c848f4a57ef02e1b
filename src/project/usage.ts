// Whether a project uses a tool of which keg has no copy: it must have it, and ask for it.
import { dirname } from "node:path";
import type { Install } from "../protocol/private";
import type { Program } from "../protocol/worker";
import { installerOf, isWithin, upwards, whyUnreadable } from "./directories";
import { withinRepository } from "./ignore-files";
import { findInstall, versionNumber } from "./install";
import { findListing } from "./listed";
import { type ScriptCall, scriptCalls } from "./scripts";
import { IN_PACKAGE, type Skipped, type Subject } from "./target";

export interface Wanted extends Program {
  /** keg is tested with this version and later ones. */
  oldest: string;
  findConfig(directories: string[]): string | undefined;
}

export interface Usage {
  install: Install;
  /** The project's directories above the file, the nearest first. */
  directories: string[];
  config: string | undefined;
  calls: ScriptCall[];
}

export function findUsage(wanted: Wanted, { file, options }: Subject): Usage | Skipped {
  const { tool, program, title, oldest } = wanted;
  if (installerOf(file)) return { ...IN_PACKAGE, isUnused: true };
  const install = findInstall(program, dirname(file));
  const listing = install ? undefined : findListing(program, dirname(file));
  const isTurnedOn = Boolean(options.tools?.[tool]);
  if (!install && !listing) {
    const skipped = `The project has no ${title}.`;
    return isTurnedOn ? { skipped, isRefused: true } : { skipped, isUnused: true };
  }

  const repository = withinRepository(file);
  const directories = upwards(dirname(file)).filter(
    (each) => repository.includes(each) || (install?.owner && isWithin(each, install.owner)),
  );
  const config = wanted.findConfig(directories);
  const calls = scriptCalls(tool, directories);
  if (!config && calls.length === 0 && !isTurnedOn) {
    const unreadable = directories.map((each) => whyUnreadable(each, program)).find(Boolean);
    if (unreadable) return { skipped: unreadable, isRefused: true };
    const skipped = `No ${title} config is above this file, and no script calls ${tool}.`;
    return { skipped, isUnused: true };
  }
  if (!install) return { skipped: listing?.message ?? "", isRefused: true };
  if (install.version && versionNumber(install.version) < versionNumber(oldest)) {
    const skipped = `The project has ${title} ${install.version}, and keg needs ${oldest} or later.`;
    return { skipped, isUnused: true };
  }
  return { install, directories, config, calls };
}
