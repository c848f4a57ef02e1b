// Lists what is below a directory, but for what Git ignores.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { cancelled } from "../failure";
import { NEVER_ENTERED } from "./directories";
import { whyGitIgnores } from "./ignore-files";

/** Gives each directory with the names of its files. No link to a directory is followed. */
export async function* treeOf(
  top: string,
  signal: AbortSignal,
): AsyncGenerator<{ directory: string; names: string[] }> {
  // The list grows as it is gone through.
  const directories = [join(top, ".")];
  for (const directory of directories) {
    if (signal.aborted) throw cancelled();
    const entries = await readdir(directory, { withFileTypes: true }).catch(() => []);
    yield { directory, names: entries.filter((each) => each.isFile()).map(({ name }) => name) };
    for (const { name } of entries.filter((each) => each.isDirectory())) {
      const path = join(directory, name);
      if (!NEVER_ENTERED.test(name) && !whyGitIgnores(`${path}/`)) directories.push(path);
    }
  }
}
