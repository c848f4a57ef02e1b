// eslint-plugin-import keeps what other files export, and where specifiers lead.
import type { CreateAdapter } from "./adapted";
import { isSourceChange } from "./adapter";

const plugin = { package: "eslint-plugin-import", versions: /^2\.32\./ };
const utils = { package: "eslint-module-utils", versions: /^2\.1[2-4]\./ };

export const importPlugin: CreateAdapter = () => ({
  vouchesFor: /^(eslint-plugin-)?import$/,
  canForget: isSourceChange,
  patches: [
    { ...plugin, files: ["lib/index.js"], code: "keg.claimRules(exports.rules);" },
    {
      ...plugin,
      files: ["lib/exportMap/builder.js"],
      code: `
        ExportMapBuilder.for = keg.forOwnRules(ExportMapBuilder.for);
        keg.onForget((edited) => {
          for (const [key, map] of exportCache) {
            if (!edited || !map || edited.includes(map.path)) exportCache.delete(key);
          }
        });`,
    },
    { ...plugin, files: ["lib/scc.js"], code: "keg.onForget(() => cache.clear());" },
    // A rule that throws leaves this half filled.
    { ...plugin, files: ["lib/rules/no-cycle.js"], code: "keg.onForget(() => traversed.clear());" },
    {
      ...plugin,
      files: ["lib/rules/no-unused-modules.js"],
      code: `
        doPreparation = keg.searching(doPreparation);
        keg.onForget(() => {
          lastPrepareKey = undefined;
          for (const each of [importList, exportList, ignoredFiles, filesOutsideSrc]) each.clear();
        });`,
    },
    {
      ...utils,
      files: ["resolve.js"],
      code: `
        fullResolve = keg.forOwnRules(keg.following(keg.disowning(fullResolve)));
        keg.onForget((edited) => void (edited || fileExistsCache.map.clear()));`,
    },
    { ...utils, files: ["parse.js"], code: "exports.default = keg.disowning(exports.default);" },
  ],
});
