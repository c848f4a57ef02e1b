// A project may list a tool that it has not installed, as in a fresh clone.
import type { Install } from "../protocol/private";
import { awaitInstall } from "./awaited-installs";
import { exists, listedRange, readManifest, upwards, whyUnreadable } from "./directories";
import { bundledInstall, findInstall } from "./install";

type Satisfies = (version: string, range: string) => boolean;

export function satisfies(version: string, range: string): boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Clients seldom need it, and it is slow to load.
  return (require("semver/functions/satisfies") as Satisfies)(version, range);
}

export interface Listing {
  /** Absent if the package.json does not parse. */
  range?: string;
  /** This says that the package.json does not parse, or that the package is not installed. */
  message: string;
}

const LOCKFILES = Object.entries({
  "pnpm-lock.yaml": "pnpm",
  "pnpm-workspace.yaml": "pnpm",
  "yarn.lock": "yarn",
  "bun.lock": "bun",
  "bun.lockb": "bun",
  "package-lock.json": "npm",
});

function installCommand(from: string): string {
  for (const directory of upwards(from)) {
    const named = /^(npm|pnpm|yarn|bun)@/.exec(String(readManifest(directory)?.packageManager));
    const manager = named?.[1] ?? LOCKFILES.find(([name]) => exists(`${directory}/${name}`))?.[1];
    if (manager) return `\`${manager} install\``;
  }
  return "`npm install`";
}

/** Says what to do if an error is about a package that the project lists, and has not installed. */
export function whyNotFound(error: string, from: string): string | undefined {
  const [, quoted] =
    /(?:Cannot find (?:module|package)|Failed to load (?:config|parser)) ['"]([^'"]+)/.exec(
      error,
    ) ?? [];
  const name = quoted && /^(@[^/]+\/)?[^/.][^/]*/.exec(quoted)?.[0];
  if (!name) return undefined;
  // eslintrc leaves out the start of a shared config's name.
  const missing = [name, `eslint-config-${name}`].find(
    (each) => !findInstall(each, from) && findListing(each, from)?.range,
  );
  return missing && `Run ${installCommand(from)}: ${missing} is not installed.`;
}

/** Finds the nearest package.json that lists a package which is not installed. */
export function findListing(name: string, from: string): Listing | undefined {
  for (const directory of upwards(from)) {
    const unreadable = whyUnreadable(directory, name);
    if (unreadable) return { message: unreadable };
    const range = listedRange(readManifest(directory), name);
    if (range === undefined) continue;
    awaitInstall(name, directory);
    return {
      range,
      message: `Run ${installCommand(directory)}: ${name} ${range} is not installed.`,
    };
  }
  return undefined;
}

/** Says why keg's own copy may not be used instead. No version fits a tag, URL or catalog entry. */
export function whyNoStandIn(
  name: string,
  from: string,
  { version = "" }: Install = bundledInstall(name),
): string | undefined {
  const listing = findListing(name, from);
  if (listing?.range === undefined) return listing?.message;
  return satisfies(version, listing.range) ? undefined : listing.message;
}
