// eslint-plugin-import, which resolves through eslint-module-utils.
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type { Rule } from "eslint";
import { wrap } from "../../../hooks/wrap";
import { type SupportedPackage, type Call, moduleWith } from "./adapter";
import { ImportPlugin, type Resolve, type Target } from "./import-plugin";
import type { Settings } from "./import-resolvers";
import { type Create, reloading } from "./rules";

export class Import extends ImportPlugin {
  readonly packages: SupportedPackage[] = [
    {
      name: "eslint-plugin-import",
      majors: [2],
      files: ["lib/index.js"],
      adapt: ({ rules }, root) => this.#adapt(rules as Record<string, Rule.RuleModule>, root),
    },
  ];
  readonly #resolveBySettings = new WeakMap<Settings, Resolve>();

  #adapt(rules: Record<string, Rule.RuleModule>, root: string): void {
    const cycles = moduleWith(root, "lib/scc.js", "default").default as Call & {
      clearCache(): void;
    };
    const builder = moduleWith(root, "lib/exportMap/builder.js", "default").default;
    this.#wrapResolve(dirname(createRequire(`${root}/`).resolve("eslint-module-utils/resolve")));
    // That a file is no module is kept whatever its time, so a changed one needs another key.
    wrap(builder, "for", (call, args) => {
      const context = args[0] as { path: string; cacheKey: string };
      const revision = this.revisions.get(context.path);
      const cacheKey = `${context.cacheKey}\0${revision}`;
      return call(context) ?? (revision ? call({ ...context, cacheKey }) : null);
    });
    cycles.clearCache();

    const ownSettings = (settings: Settings, resolve: Resolve): Settings => {
      const own = { ...settings, "import/cache": { lifetime: 0, keg: true } };
      this.#resolveBySettings.set(own, resolve);
      return own;
    };
    let clearedAt = 0;
    const revision = (): number => {
      if (clearedAt !== this.revision) cycles.clearCache();
      return (clearedAt = this.revision);
    };
    this.ownRules(rules, ownSettings, (name, create): Create =>
      /^no-(cycle|unused-modules)$/.test(name)
        ? reloading(create, revision, root, [`lib/rules/${name}.js`])
        : create,
    );
  }

  #wrapResolve(utils: string): void {
    const exports = moduleWith(utils, "resolve.js", "default", "relative");
    const { getPhysicalFilename } = moduleWith(utils, "contextCompat.js", "getPhysicalFilename");
    wrap(exports, "relative", (call, args) => {
      const [specifier, from, settings, variant] = args as [string, string, Settings, unknown];
      const ask = (): Target => call(...args) as Target;
      const resolve = this.#resolveBySettings.get(settings);
      return resolve ? resolve(specifier, from, variant, ask) : ask();
    });
    wrap(exports, "default", (call, [specifier, context, variant]) => {
      try {
        const { settings } = context as Rule.RuleContext;
        return exports.relative(specifier, getPhysicalFilename(context), settings, variant);
      } catch {
        // The original turns the error into a report.
        return call(specifier, context, variant);
      }
    });
    Object.assign(exports.default, { relative: exports.relative });
  }
}
