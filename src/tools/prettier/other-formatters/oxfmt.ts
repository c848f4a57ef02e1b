import ignore from "ignore";
import { CONFIG_NAMES } from "../../oxfmt/find";
import { readConfig } from "../../../project/jsonc";
import type { Formatter } from "./formatter";

export const oxfmt: Formatter = {
  name: "oxfmt",
  configNames: CONFIG_NAMES,

  // It has all of Prettier's languages. A config that is code is not run, and so excludes nothing.
  covers(path, configFile) {
    const { ignorePatterns = [] } = readConfig<{ ignorePatterns: string[] }>(configFile);
    return !ignore({ ignorecase: false }).add(ignorePatterns).ignores(path);
  },
};
