// eslint-plugin-n resolves through enhanced-resolve, and each keeps what it found for some seconds.
import type { CreateAdapter } from "./adapted";
import { isSourceChange } from "./adapter";

const plugin = { package: "eslint-plugin-n", versions: /^18\./ };

export const nPlugin: CreateAdapter = () => ({
  vouchesFor: /^(eslint-plugin-)?n$/,
  canForget: isSourceChange,
  patches: [
    { ...plugin, files: ["lib/all-rules.js"], code: "keg.claimRules(allRules);" },
    { ...plugin, files: ["lib/util/exists.js"], code: "keg.onForget(() => cache.map.clear());" },
    {
      package: "enhanced-resolve",
      versions: /^5\./,
      files: ["lib/CachedInputFileSystem.js"],
      code: `
        module.exports = class extends module.exports {
          constructor(...args) {
            super(...args);
            keg.onForget(() => this.purge());
          }
        };`,
    },
  ],
});
