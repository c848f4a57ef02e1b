// A project may list a tool that it has not installed, as in a fresh clone.
import type { Install } from "../protocol/private";
import { listedRange, readManifest, upwards, whyUnreadable } from "./directories";
import { bundledInstall } from "./install";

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

/** Finds the nearest package.json that lists a package which is not installed. */
export function findListing(name: string, from: string): Listing | undefined {
  for (const directory of upwards(from)) {
    const unreadable = whyUnreadable(directory, name);
    if (unreadable) return { message: unreadable };
    const range = listedRange(readManifest(directory), name);
    if (range === undefined) continue;
    const message = `${name} ${range} is not installed, though ${directory}/package.json lists it.`;
    return { range, message };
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
