import { dirname, relative } from "node:path";
import ignore from "ignore";
import { exists, readIfPresent, upwards } from "./directories";

/** The directories from a file's own up to its repository's root. */
export function withinRepository(file: string): string[] {
  const directories = upwards(dirname(file));
  const root = directories.findIndex((directory) => exists(`${directory}/.git`));
  return root < 0 ? directories : directories.slice(0, root + 1);
}

/** Says which line of an ignore file matches a file, if one does. */
export function whyIgnored(file: string, ignoreFile: string): string | undefined {
  const lines = readIfPresent(ignoreFile)?.split(/\r?\n/);
  if (!lines) return undefined;
  const matcher = ignore({ allowRelativePaths: true });
  lines.forEach((pattern, index) => matcher.add({ pattern, mark: String(index + 1) }));
  const { ignored, rule } = matcher.test(relative(dirname(ignoreFile), file));
  return ignored ? `Ignored by "${rule?.pattern}" in ${ignoreFile}:${rule?.mark}.` : undefined;
}
