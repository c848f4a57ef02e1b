import { readConfig } from "../../../project/jsonc";
import {
  COMPONENTS,
  type Formatter,
  JSON_FILES,
  MARKDOWN,
  SCRIPTS,
  STYLES,
  YAML,
  isAtOrBelow,
  isListed,
} from "./formatter";

interface Selection {
  include?: string[];
  exclude?: string[];
}

interface Config extends Selection {
  /** Deno 1 also had the lists under `files`. */
  fmt?: Selection & { files?: Selection };
}

/** Components count too: a flag on the command line is enough to have them formatted. */
const LANGUAGES = [
  SCRIPTS,
  JSON_FILES,
  MARKDOWN,
  YAML,
  STYLES,
  COMPONENTS,
  /\.(html|njk|vto|sql)$/,
];

export const deno: Formatter = {
  name: "deno fmt",
  configNames: ["deno.json", "deno.jsonc"],

  covers(path, configFile) {
    if (!LANGUAGES.some((files) => files.test(path))) return false;
    const config = readConfig<Config>(configFile);
    const { include, exclude = [] } = { ...config.fmt?.files, ...config.fmt };
    if (include && !isListed(path, include, isAtOrBelow)) return false;
    // Deno knows no braces.
    const globs = [...(config.exclude ?? []), ...exclude].filter((glob) => !glob.includes("{"));
    return !isListed(path, globs, isAtOrBelow);
  },
};
