import ignore from "ignore";
import { MODULE_EXTENSIONS } from "../../../project/script";
import { type Formatter, readConfig } from "./formatter";

export const oxfmt: Formatter = {
  name: "oxfmt",
  configNames: [
    ".oxfmtrc.json",
    ".oxfmtrc.jsonc",
    ...MODULE_EXTENSIONS.map((end) => `oxfmt.config${end}`),
  ],

  // It has all of Prettier's languages. A config that is code is not run, and so excludes nothing.
  covers(path, configFile) {
    const { ignorePatterns = [] } = readConfig<{ ignorePatterns: string[] }>(configFile);
    return !ignore({ ignorecase: false }).add(ignorePatterns).ignores(path);
  },
};
