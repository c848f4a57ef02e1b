// What the other formatters' entries are made of.
import { join } from "node:path";
import { contains, type matches } from "../../../project/globs";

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
