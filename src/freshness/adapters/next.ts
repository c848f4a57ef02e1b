// Next.js's plugin lists the project's pages once, for its rule on links to them.
import type { CreateAdapter } from "./adapted";
import { isSourceChange } from "./adapter";

const plugin = { package: "@next/eslint-plugin-next", versions: /^16\./ };

export const nextPlugin: CreateAdapter = () => ({
  canForget: isSourceChange,
  patches: [
    {
      ...plugin,
      files: ["dist/rules/no-html-link-for-pages.js"],
      code: `
        keg.claimRules({ _default });
        keg.onForget(() => {
          fsExistsSyncCache = {};
          cachedGetUrlFromPagesDirectories = memoize(_url.getUrlFromPagesDirectories);
          cachedGetUrlFromAppDirectory = memoize(_url.getUrlFromAppDirectory);
        });`,
    },
    {
      ...plugin,
      files: ["dist/utils/url.js"],
      code: "keg.onForget(() => { fsReadDirSyncCache = {}; });",
    },
  ],
});
