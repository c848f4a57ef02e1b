// Cleans up after a run that was killed as it wrote. If its file is whole, the backup can go. If it
// may be half written, no tool gets the file until the user has dealt with it.
import fs from "node:fs";
import { dirname } from "node:path";
import { digest } from "../digest";
import { Failure, codeOf } from "../failure";
import { statOf } from "../project/directories";
import type { Environment } from "../protocol/public";
import { type Entry, unfinishedWrites } from "./journal";

function hashOf(path: string): string | undefined {
  try {
    return fs.statSync(path).isFile() ? digest(fs.readFileSync(path)) : undefined;
  } catch {
    return undefined;
  }
}

function isBackupNeeded({ path, backup, hashes }: Entry): boolean {
  if (hashes.length === 0 || !statOf(backup) || !statOf(dirname(path))) return false;
  // The file is not touched until its backup is complete.
  if ((hashOf(backup) ?? hashes[0]) !== hashes[0]) return false;
  return !hashes.includes(hashOf(path) ?? "");
}

/** What cannot be removed now is tried again by the next run. */
export function remove(path: string): "removed" | "absent" | "kept" {
  try {
    fs.unlinkSync(path);
    return "removed";
  } catch (error) {
    return codeOf(error) === "ENOENT" ? "absent" : "kept";
  }
}

/** Whether `top` is the file under any of its names, or a directory above it. */
function covers(top: string, file: string): boolean {
  const [given, torn] = [statOf(top), statOf(file)];
  if (!given) return top === file;
  if (!given.isDirectory()) return given.ino === torn?.ino && given.dev === torn.dev;
  return file.startsWith(fs.realpathSync.native(top).replace(/\/?$/, "/"));
}

/**
 * Removes the backups that are not needed, and tells `notify` of each. Gives a failure if a file
 * among `paths`, or below one, may be half written.
 */
export function checkLeftovers(
  env: Environment,
  paths: () => string[],
  notify?: (notice: string) => void,
): Failure | undefined {
  const refusals = [];
  for (const [file, entry] of unfinishedWrites(env)) {
    const { path, backup } = entry;
    if (!isBackupNeeded(entry)) {
      const outcome = remove(backup);
      if (outcome !== "kept") remove(file);
      if (outcome === "removed")
        notify?.(
          `A run was killed as it wrote ${path}. No text is lost, so ${backup} was removed.`,
        );
    } else if (paths().some((top) => covers(top, path))) {
      refusals.push(
        `${path} may be half written, by a run that was cut off. Its old text is in ${backup}: copy that over it, or remove it to keep the file as it is.`,
      );
    }
  }
  return refusals.length > 0 ? new Failure("request", refusals.join(" ")) : undefined;
}
