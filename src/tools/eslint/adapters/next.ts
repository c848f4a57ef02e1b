// Next.js's plugin lists the project's pages once, for its rule on links to them.
import type { Rule } from "eslint";
import type { Change } from "../../../freshness/inputs";
import { Adapter, type SupportedPackage, isSource, moduleWith } from "./adapter";
import { reloading, wrapRule } from "./rules";

const NAME = "no-html-link-for-pages";
const FILES: [string, string] = [`dist/rules/${NAME}.js`, "dist/utils/url.js"];

export class Next extends Adapter {
  readonly packages: SupportedPackage[] = [
    {
      name: "@next/eslint-plugin-next",
      majors: [15, 16],
      files: ["dist/index.js"],
      adapt: ({ rules }, root) => {
        moduleWith(root, FILES[1], "getUrlFromPagesDirectories");
        const rule = (rules as Record<typeof NAME, Rule.RuleModule>)[NAME];
        const create = reloading(rule.create.bind(rule), () => this.#revision, root, FILES);
        wrapRule(rule, this, create);
      },
    },
  ];
  #revision = 0;

  protected update({ path }: Change): boolean {
    this.#revision++;
    return isSource(path);
  }
}
