// Whether a file is another formatter's. What cannot be told from a config counts as covered by it.
import { dirname, relative } from "node:path";
import { findNearest } from "../../../project/directories";
import { biome } from "./biome";
import { deno } from "./deno";
import { dprint } from "./dprint";
import type { Formatter } from "./formatter";
import { oxfmt } from "./oxfmt";

function covers(formatter: Formatter, file: string, config: string): boolean {
  try {
    return formatter.covers(relative(dirname(config), file), config);
  } catch {
    return true;
  }
}

/** Each formatter goes by its nearest config in `directories`. */
export function findOtherFormatter(
  file: string,
  directories: string[],
): { name: string; config: string } | undefined {
  for (const formatter of [biome, oxfmt, dprint, deno]) {
    const config = findNearest(directories, formatter.configNames);
    if (config && covers(formatter, file, config)) return { name: formatter.name, config };
  }
  return undefined;
}
