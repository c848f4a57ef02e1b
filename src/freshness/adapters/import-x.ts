// eslint-plugin-import-x keeps what other files export, and where specifiers lead.
import type { CreateAdapter } from "./adapted";
import { type Patch, isSourceChange } from "./adapter";

/** Its CommonJS build is all of its modules in one file. */
function patch(file: string, code: string): Patch {
  const files = [`lib/${file}.js`, "lib/index.cjs"];
  return { package: "eslint-plugin-import-x", versions: /^4\.20\./, files, code };
}

export const importX: CreateAdapter = () => ({
  vouchesFor: /^(eslint-plugin-)?import-x$/,
  canForget: isSourceChange,
  patches: [
    patch("index", "keg.claimRules(rules);"),
    patch("utils/parse", "parse = keg.disowning(parse);"),
    patch(
      "utils/resolve",
      `fullResolve = keg.forOwnRules(keg.following(keg.disowning(fullResolve)));
       keg.onForget((edited) => void (edited || fileExistsCache.map.clear()));`,
    ),
    patch(
      "node-resolver",
      `const create = createNodeResolver;
       createNodeResolver = (...args) => {
         const resolver = create(...args);
         return { ...resolver, resolve: keg.serving(resolver.resolve) };
       };
       if (typeof exports === "object") exports.createNodeResolver = createNodeResolver;
       if (typeof plugin_ === "object") plugin_.createNodeResolver = createNodeResolver;`,
    ),
    patch(
      "core/module-info",
      `ModuleInfo.for = keg.forOwnRules(ModuleInfo.for);
       keg.onForget((edited) => {
         for (const key of moduleInfoCache.keys()) {
           if (!edited || edited.some((file) => key.includes(file))) moduleInfoCache.delete(key);
         }
       });`,
    ),
    patch(
      "core/module-exports",
      `keg.onForget(() => {
         exportNamesCache = new WeakMap();
         starExportPathsCache = new WeakMap();
         deepExportCache = new WeakMap();
         exportKindCache = new WeakMap();
       });`,
    ),
    patch(
      "utils/package-path",
      "keg.onForget(() => (realPackagePaths.clear(), realFilenames.clear()));",
    ),
    patch("rules/no-duplicates", "keg.onForget(() => declaredModulesCache.clear());"),
    patch("rules/no-cycle", "keg.onForget(() => traversed.clear());"),
    patch(
      "rules/no-unused-modules",
      `doPreparation = keg.searching(doPreparation);
       keg.onForget(() => { lastPrepareKey = undefined; });`,
    ),
  ],
});
