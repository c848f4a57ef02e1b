import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { exists, findNearest, upwards } from "../../../project/directories";
import { findInstall, versionNumber } from "../../../project/install";
import { findListing } from "../../../project/listed";
import { CONFIG_NAMES } from "../../biome/find";
import { contains, matches } from "../../../project/globs";
import { readConfig } from "../../../project/jsonc";
import {
  COMPONENTS,
  type Formatter,
  GRAPHQL,
  MARKDOWN,
  SCRIPTS,
  YAML,
  isAtOrBelow,
  isListed,
} from "./formatter";

/** Biome 2 has `includes`, and Biome 1 the other two. */
interface Selection {
  includes?: string[];
  include?: string[];
  ignore?: string[];
}

type Language = "javascript" | "json" | "css" | "graphql" | "html" | "markdown" | "yaml";
type Section = { formatter?: Selection & { enabled?: boolean } };
type Switches = Section & { [L in Language]?: Section };

interface Config extends Switches {
  $schema?: string;
  extends?: string | string[];
  files?: Selection;
  overrides?: (Switches & Selection)[];
}

const PACKAGE = "@biomejs/biome";

/** The files of each section, and the version from which they are formatted without being asked. */
const LANGUAGES: [Language, RegExp, since: string | undefined][] = [
  ["javascript", SCRIPTS, "1.0"],
  ["javascript", COMPONENTS, "1.6"],
  ["json", /\.(jsonc?|webmanifest|code-workspace|(babel|swc|eslint|jshint)rc)$/, "1.0"],
  ["css", /\.css$/, "1.9"],
  ["css", /\.scss$/, "2.6"],
  ["graphql", GRAPHQL, "1.9"],
  ["markdown", MARKDOWN, "2.6"],
  ["yaml", YAML, "2.6"],
  ["html", /\.html?$/, undefined],
  ["html", COMPONENTS, undefined],
];

/** The configs that one extends, and then itself. A base that is not installed adds nothing. */
function layersOf(file: string): Config[] {
  const config = readConfig<Config>(file);
  const bases = [config.extends ?? []].flat().flatMap((name) => {
    if (name === "//") return findNearest(upwards(dirname(dirname(file))), CONFIG_NAMES) ?? [];
    const path = resolve(dirname(file), name);
    try {
      return exists(path) ? path : createRequire(file).resolve(name);
    } catch {
      return [];
    }
  });
  return [...bases.map((base) => readConfig<Config>(base)), config];
}

/** If nothing tells, it may be the newest. */
function versionOf(directory: string, { $schema }: Config = {}): number {
  const pinned = /^[\d~].*/.exec(findListing(PACKAGE, directory)?.range ?? "")?.[0];
  const version = /\d+\.\d+/.exec(
    findInstall(PACKAGE, directory)?.version ?? pinned ?? $schema ?? "",
  );
  return version ? versionNumber(version[0]) : Infinity;
}

function selects(path: string, selections: (Selection | undefined)[], test = matches): boolean {
  const all = (key: keyof Selection): string[] | undefined =>
    selections.some((each) => each?.[key])
      ? selections.flatMap((each) => each?.[key] ?? [])
      : undefined;
  const [includes, include = [], ignore = []] = [all("includes"), all("include"), all("ignore")];
  if (includes) return isListed(path, includes, test) ?? includes[0]?.startsWith("!") ?? false;
  // Biome 1 matches at any depth unless told `./`, and knows neither braces nor a leading slash.
  const isIncluded = (glob: string): boolean =>
    isAtOrBelow(path, glob.startsWith("./") ? glob : `**/${glob}`);
  const isIgnored = (glob: string): boolean =>
    !/^\/|\{/.test(glob) && (glob.startsWith("**") ? test(path, glob) : isIncluded(glob));
  return (include.length === 0 || include.some(isIncluded)) && !ignore.some(isIgnored);
}

export const biome: Formatter = {
  name: "Biome",
  configNames: CONFIG_NAMES,

  covers(path, configFile) {
    const languages = LANGUAGES.filter(([, files]) => files.test(path));
    if (languages.length === 0) return false;
    const directory = dirname(configFile);
    const layers = layersOf(configFile);
    const files = layers.map((layer) => layer.files);
    const formatters = layers.map((layer) => layer.formatter);
    if (!selects(path, files, contains) || !selects(path, formatters)) return false;

    const overrides = layers
      .flatMap((layer) => layer.overrides ?? [])
      .filter((override) => selects(path, [override]));
    const switchIn = (sections: (Section | undefined)[]): boolean | undefined =>
      sections.findLast((each) => each?.formatter?.enabled !== undefined)?.formatter?.enabled;

    return languages.some(([language, , since]) => {
      const own = layers.map((layer) => layer[language]);
      const overriding = overrides.flatMap((override) => [override, override[language]]);
      if (switchIn([...layers, ...own, ...overriding]) === false) return false;
      if (switchIn([...own, ...overrides.map((override) => override[language])])) return true;
      // A project that has both tools most often keeps Prettier for just this.
      if (language === "markdown" && findListing("prettier", dirname(join(directory, path))))
        return false;
      return since !== undefined && versionOf(directory, layers.at(-1)) >= versionNumber(since);
    });
  },
};
