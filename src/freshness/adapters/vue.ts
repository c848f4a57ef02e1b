// Vue's TypeScript config reads every component as it loads, to sort them by their script's
// language. Only a config with typed rules uses the result, and only a change to it matters.
import { readFileSync } from "node:fs";
import type { CreateAdapter } from "./adapted";

export const vueConfig: CreateAdapter = (keg) => {
  /** The opening tags of each edited component's scripts, as of its last sorting. */
  const tags = new Map<string, string>();

  function hasNewTags(file: string): boolean {
    const before = tags.get(file);
    tags.set(file, String(readFileSync(file, "utf8").match(/<script[^>]*>/gi)));
    return tags.get(file) !== before;
  }

  function sortedOnDemand(sort: () => Record<string, string[]>): object {
    const describe = (groups: Record<string, string[]>): string =>
      JSON.stringify(Object.values(groups).map((files) => files.toSorted()));
    let groups: Record<string, string[]> | undefined;
    keg.onForget((edited) => {
      if (!edited) tags.clear();
      if (!groups || edited?.filter(hasNewTags).length === 0) return true;
      return describe(sort()) === describe(groups);
    });
    return new Proxy({}, { get: (_, name: string) => (groups ??= keg.claiming(sort)())[name] });
  }

  return {
    canForget: () => true,
    helpers: { sortedOnDemand },
    patches: [
      {
        package: "@vue/eslint-config-typescript",
        versions: /^14\.9\./,
        files: ["dist/index.mjs", "dist/index.cjs"],
        code: `
          const sort = groupVueFiles;
          groupVueFiles = (...args) => keg.adapter.helpers.sortedOnDemand(() => sort(...args));`,
      },
    ],
  };
};
