import { basename } from "node:path";
import { readConfig } from "../../../project/jsonc";
import {
  type Formatter,
  GRAPHQL,
  JSON_FILES,
  MARKDOWN,
  SCRIPTS,
  STYLES,
  YAML,
  isAtOrBelow,
  isListed,
} from "./formatter";

interface Config {
  extends?: unknown;
  inherit?: boolean;
  includes?: string[];
  excludes?: string[];
  plugins?: string[];
}

/** The files of the best-known plugins, by a word in their address. Any other may take any file. */
const PLUGINS: [RegExp, RegExp][] = [
  [/\btypescript\b/, SCRIPTS],
  [/\bjson\b/, JSON_FILES],
  [/\bmarkdown\b/, MARKDOWN],
  [/\bpretty_yaml\b/, YAML],
  [/\bpretty_graphql\b/, GRAPHQL],
  [/\bmalva\b/, STYLES],
  [/\btoml\b/, /\.toml$/],
  [/\bdockerfile\b/, /dockerfile$/i],
];

/** As in a .gitignore, a glob without a directory matches at any depth. */
function containsAnywhere(path: string, glob: string): boolean {
  return isAtOrBelow(path, /\/.|^\.\/?$/.test(glob) ? `./${glob}` : `**/${glob}`);
}

function takes(plugin: string, path: string): boolean {
  // A plugin that is a process of its own is described by a JSON file, whatever it formats.
  const name = plugin
    .replace(/\.json(@\w+)?$/, "")
    .split("/")
    .slice(-2)
    .join("/");
  return PLUGINS.find(([word]) => word.test(name))?.[1].test(basename(path)) ?? true;
}

export const dprint: Formatter = {
  name: "dprint",
  configNames: ["dprint.json", "dprint.jsonc", ".dprint.json", ".dprint.jsonc"],

  covers(path, configFile) {
    const config = readConfig<Config>(configFile);
    const { includes, excludes = [], plugins } = config;
    if (includes && !isListed(path, includes, containsAnywhere)) return false;
    if (isListed(path, excludes, containsAnywhere)) return false;
    // Further plugins may come from another config, even one on the web.
    if (!plugins || config.extends || config.inherit) return true;
    const associations = Object.values(config).flatMap(
      (section) => (section as { associations?: string | string[] } | null)?.associations ?? [],
    );
    const isAssociated = associations.some((glob) => containsAnywhere(path, glob));
    return isAssociated || plugins.some((plugin) => takes(plugin, path));
  },
};
