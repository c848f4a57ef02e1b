// eslint-plugin-import-x. Its CommonJS build is one file that exports little but the rules, so they
// are given a resolver that asks the plugin's ES modules in turn.
import type { Rule } from "eslint";
import { type SupportedPackage, moduleWith } from "./adapter";
import { ImportPlugin, type Resolve, type Target } from "./import-plugin";
import type { Settings } from "./import-resolvers";
import type { Create } from "./rules";

export class ImportX extends ImportPlugin {
  readonly packages: SupportedPackage[] = [
    {
      name: "eslint-plugin-import-x",
      majors: [4],
      files: ["lib/index.js", "lib/index.cjs"],
      waitsForConfig: true,
      adapt: ({ rules, createNodeResolver }, root) => {
        this.resolvers.factories.push(String(createNodeResolver));
        this.#adapt(rules as Record<string, Rule.RuleModule>, root);
      },
    },
  ];
  #context?: Rule.RuleContext;

  #adapt(rules: Record<string, Rule.RuleModule>, root: string): void {
    // Without this, what the plugin has learned through a re-export outlives a new time.
    moduleWith(root, "lib/core/module-info.js", "memoize");
    const { relative } = moduleWith(root, "lib/utils/resolve.js", "relative");
    const { childContext } = moduleWith(root, "lib/utils/child-context.js", "childContext");

    const ownSettings = (original: Settings, resolve: Resolve): Settings => {
      const settings = { ...original, "import-x/cache": { lifetime: 0 } };
      const resolveFrom = (specifier: string, from: string): object => {
        // The rule's own context would keep its file's tree and program in memory.
        const context = { ...(childContext("", this.#context) as { cacheKey: string }), settings };
        const ask = (): Target => relative(specifier, from, settings, context) as Target;
        const path = resolve(specifier, from, context.cacheKey, ask);
        return { found: path !== undefined, path };
      };
      const resolver = { interfaceVersion: 3, resolve: resolveFrom };
      return { ...settings, "import-x/resolver-next": [resolver] };
    };
    this.ownRules(rules, ownSettings, (name, create): Create => {
      let listedAt = 0;
      return (context) => {
        this.#context = context;
        if (name === "no-unused-modules" && listedAt !== this.revision) {
          // It lists the project's exports again once it has met other options.
          const options = { value: [{ unusedExports: true, src: [] }] };
          create(Object.create(context, { options }) as Rule.RuleContext);
          listedAt = this.revision;
        }
        return create(context);
      };
    });
  }
}
