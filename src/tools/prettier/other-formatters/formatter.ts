// What the other formatters' entries are made of.
import { join } from "node:path";
import type * as Minimatch from "minimatch";
import { readIfPresent, upwards } from "../../../project/directories";

export interface Formatter {
  name: string;
  configNames: string[];
  /** `path` is relative to the config's directory. May throw for a config of another shape. */
  covers(path: string, configFile: string): boolean;
}

export const SCRIPTS = /\.([cm]?[jt]s|[jt]sx)$/;
export const JSON_FILES = /\.jsonc?$/;
export const MARKDOWN = /\.(md|mkdn?|mdwn|mdown|markdown)$/;
export const YAML = /\.ya?ml$/;
export const STYLES = /\.(css|s[ac]ss|less)$/;
export const GRAPHQL = /\.(graphqls?|gql)$/;
export const COMPONENTS = /\.(vue|svelte|astro)$/;

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const COMMENT = new RegExp(String.raw`(${STRING})|//.*|/\*[^]*?\*/`, "g");
const TRAILING_COMMA = new RegExp(String.raw`(${STRING})|,(?=\s*[\]}])`, "g");

/** JSON with comments. One that cannot be read counts as empty, and so excludes nothing. */
export function readConfig<Config extends object>(file: string): Partial<Config> {
  try {
    const text = readIfPresent(file)?.replace(COMMENT, "$1").replace(TRAILING_COMMA, "$1") ?? "";
    // Trimming also takes off a BOM.
    return (JSON.parse(text.trim()) as Config | null) ?? {};
  } catch {
    return {};
  }
}

export function matches(path: string, glob: string): boolean {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Seldom needed, and slow to load.
  const { minimatch } = require("minimatch") as typeof Minimatch;
  return minimatch(path, glob, { dot: true, nonegate: true, noext: true });
}

/** Whether the glob matches the file, or a directory above it. */
export function contains(path: string, glob: string): boolean {
  const isMatch = (each: string): boolean => each !== "/" && matches(each.slice(1), glob);
  return upwards(`/${path}`).some(isMatch);
}

/** Like `contains`, for a glob that is written as a path may be, such as `./dist/` or `.`. */
export function isAtOrBelow(path: string, glob: string): boolean {
  const normal = join(glob, ".");
  return normal === "." || contains(path, normal);
}

/** The last glob that matches decides, and one that starts with `!` says no. */
export function isListed(path: string, globs: string[], test: typeof matches): boolean | undefined {
  const last = globs.findLast((glob) => test(path, glob.replace(/^!+/, "")));
  return last === undefined ? undefined : !last.startsWith("!");
}
