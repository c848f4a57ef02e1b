// All adapters, and their meeting with the packages that a setup loads.
import type Module from "node:module";
import { bypassingHooks } from "../../hooks/file-system";
import { loadedModules } from "../../hooks/module-cache";
import { afterLoad } from "../../hooks/modules";
import { readManifest } from "../../project/directories";
import type { FileText } from "../../protocol/worker";
import type { Adapted } from "./adapted";
import { Import } from "./import";
import { ImportPlugin } from "./import-plugin";
import { ImportResolvers } from "./import-resolvers";
import { ImportX } from "./import-x";
import { Next } from "./next";
import { TypeScriptEslint } from "./typescript-eslint";
import type { TypeUse } from "./typescript-witness";
import { VueConfig } from "./vue";

const PACKAGE_FILE = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\/(.*)$/;

function adaptersOfOneSetup(): Adapted[] {
  const resolvers = new ImportResolvers();
  return [resolvers, new Import(resolvers), new ImportX(resolvers), new Next()];
}

export class Adapters {
  /** Tests turn them off, to show that no answer rests on one. */
  readonly #areOn = process.env.KEG_PRIVATE_ADAPTERS !== "0";
  readonly #types: TypeScriptEslint;
  readonly #vue = new VueConfig();
  readonly #adapted = new WeakSet<object>();
  #others = adaptersOfOneSetup();

  /** `dependOn` records that the running code has a file's text, although it has not read it. */
  constructor(dependOn: (file: string) => void) {
    this.#types = new TypeScriptEslint(dependOn);
    afterLoad(PACKAGE_FILE, (module) => this.#adapt(module.filename, module.exports, module));
  }

  /** Loaded packages whose adapter does not fit. */
  get misfits(): Adapted["misfits"] {
    return this.#all.flatMap(({ misfits }) => misfits);
  }

  /** The packages that a reload leaves loaded. */
  get keptPackages(): string[] {
    return this.withTypes ? [this.withTypes.name] : [];
  }

  get millisecondsOnTypes(): number {
    return this.#types.milliseconds;
  }

  get withTypes(): TypeScriptEslint | undefined {
    return this.#types.survivesReload ? this.#types : undefined;
  }

  get withImports(): ImportPlugin[] {
    return this.#others.filter((each) => each instanceof ImportPlugin);
  }

  /** Gets the adapters of dropped packages ready for their new copies. */
  reload(): void {
    this.#others = adaptersOfOneSetup();
    this.#types.reload();
    this.#vue.reload();
  }

  /** To be called before a lint, if modules have been loaded since the last call. */
  noteConfig(): void {
    for (const [file, exports] of loadedModules()) this.#adapt(file, exports);
  }

  beginRequest(): void {
    this.#types.beginRequest();
  }

  /** Before each lint. */
  noteLint(file: string): void {
    for (const { imports } of this.withImports) imports.beginLint(file);
    this.#types.witnesses.beginLint();
  }

  /** Before the lint of an editor's text. */
  beginLint(file: string): undefined {
    this.#types.beginLint(file);
  }

  /** Of the lint that has just ended. */
  typeUseBy(source: FileText): TypeUse | undefined {
    return this.#types.witnesses.useBy(source);
  }

  get trustsProjectErrors(): boolean {
    return this.withTypes !== undefined;
  }

  get #all(): Adapted[] {
    return this.#areOn ? [this.#types, this.#vue, ...this.#others] : [];
  }

  #adapt(file: string, exports: unknown, module?: Module): void {
    const [, root = "", name = "", inner = ""] = PACKAGE_FILE.exec(file) ?? [];
    for (const adapter of this.#all) {
      const known = adapter.packages.find((it) => it.name === name && it.files.includes(inner));
      if (!known || !adapter.fits || this.#adapted.has(exports as object)) continue;
      if (module && known.waitsForConfig) continue;
      const version = bypassingHooks(() => readManifest(root)?.version) ?? "";
      try {
        if (!known.majors.includes(parseInt(version))) throw new Error("an unknown major version");
        known.adapt(exports as Record<string, unknown>, root, module);
        this.#adapted.add((module?.exports ?? exports) as object);
      } catch {
        adapter.misfits.push({ name, version });
      }
    }
  }
}
