// The resolvers of the import plugins. What any other resolver reads is left to a reload.
import { type Change, namesIn } from "../../../freshness/inputs";
import { Adapter, type SupportedPackage, type Call, ownedBy, isSource } from "./adapter";

export type Settings = Record<string, unknown>;

const KNOWN_NAME = /^((.*\/)?eslint-import-resolver-)?(node|typescript)(\/(lib\/)?index\.c?js)?$/;

export class ImportResolvers extends Adapter {
  /** Goes up whenever a specifier may lead elsewhere. */
  revision = 0;
  /** The source text of the functions that make known resolvers. */
  readonly factories: string[] = [];
  readonly #version3: Call[] = [];
  #hasVersion4 = false;

  readonly packages: SupportedPackage[] = [
    {
      name: "eslint-import-resolver-typescript",
      majors: [3, 4],
      files: ["lib/index.js", "lib/index.cjs"],
      adapt: (exports) => {
        this.factories.push(String(exports.createTypeScriptImportResolver));
        if ("normalizeOptions" in exports) this.#hasVersion4 = true;
        else this.#version3.push(exports.resolve as Call);
      },
    },
    { name: "eslint-import-resolver-node", majors: [0], files: ["index.js"], adapt() {} },
  ];

  /** Gives the function through which to call the resolvers that these settings name. */
  callerFor(settings: Settings): <T>(resolve: () => T) => T {
    const areKnown = Object.entries(settings)
      .filter(([name]) => /^import(-x)?\/resolver/.test(name))
      .every(([, value]) => [value].flat(Infinity).every((each) => this.#isKnown(each)));
    return (resolve) => ownedBy(areKnown ? [this] : [], resolve);
  }

  protected update({ kind, path, before, after }: Change): boolean {
    this.revision++;
    // Version 3 lists the files of each tsconfig, and does so again once it has met other options.
    for (const resolve of this.#version3) resolve("fs", path, { revision: this.revision });
    if (kind !== "listing" || !this.#hasVersion4) return kind === "resolution" || isSource(path);
    // Version 4 lists directories in search of tsconfigs, and keeps what it made of those.
    const [was, is] = [before, after].map((listing) =>
      namesIn(listing).filter((name) => /(\/|\.json)$/.test(name)),
    );
    return String(was) === String(is);
  }

  #isKnown(resolver: unknown): boolean {
    if (typeof resolver === "string") return KNOWN_NAME.test(resolver);
    const { resolve } = (resolver ?? {}) as { resolve?: Call };
    // Its name would not do: a wrapper with a cache of its own may have copied that.
    if (resolve) return this.factories.some((factory) => factory.includes(String(resolve)));
    return Object.keys(resolver ?? {}).every((name) => KNOWN_NAME.test(name));
  }
}
