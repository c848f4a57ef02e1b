// Holds all adapters, and applies each to its packages as a setup loads them.
import type Module from "node:module";
import type { Freshness, Lint } from "../../../freshness/freshness";
import { type Adapters, SETUP, within } from "../../../freshness/readers";
import { bypassingHooks } from "../../../hooks/file-system";
import { loadedModules } from "../../../hooks/module-cache";
import { afterLoad } from "../../../hooks/modules";
import { readManifest } from "../../../project/directories";
import type { FileText } from "../../../protocol/worker";
import type { Adapter } from "./adapter";
import { Import } from "./import";
import { ImportPlugin } from "./import-plugin";
import { ImportResolvers } from "./import-resolvers";
import { ImportX } from "./import-x";
import { Next } from "./next";
import { TypeScriptEslint } from "./typescript-eslint";
import type { Fingerprint } from "./typescript-fingerprint";
import { VueConfig } from "./vue";

const PACKAGE_FILE = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\/(.*)$/;

function adaptersOfOneSetup(): Adapter[] {
  const resolvers = new ImportResolvers();
  return [resolvers, new Import(resolvers), new ImportX(resolvers), new Next()];
}

export class EslintAdapters implements Adapters {
  /** Tests turn them off, to show that no answer depends on one. */
  readonly #areOn = process.env.KEG_PRIVATE_ADAPTERS !== "0";
  readonly types: TypeScriptEslint;
  readonly #vue = new VueConfig();
  readonly #adapted = new WeakSet<object>();
  #others = adaptersOfOneSetup();
  /** The revision of the loaded modules at which they were last looked through. */
  #revision = 0;

  constructor(private readonly freshness: Freshness) {
    this.types = new TypeScriptEslint((file) => freshness.dependOn(file));
    afterLoad(PACKAGE_FILE, (module) => this.#adapt(module.filename, module.exports, module));
  }

  /** Loaded packages whose adapter does not fit. */
  get unsupported(): Adapter["unsupported"] {
    return this.#all.flatMap(({ unsupported }) => unsupported);
  }

  get withTypes(): TypeScriptEslint | undefined {
    return this.types.survivesReload ? this.types : undefined;
  }

  get withImports(): ImportPlugin[] {
    return this.#others.filter((each) => each instanceof ImportPlugin);
  }

  /** Gets the adapters of dropped packages ready for their new copies. */
  reload(): void {
    this.#others = adaptersOfOneSetup();
    this.types.reload();
    this.#vue.reload();
  }

  beginRequest(): void {
    this.types.beginRequest();
  }

  /** Runs `action` as the lint of a text. Gives nothing if the setup has turned out stale. */
  lint<T>(lint: Lint, action: () => T): T | undefined {
    return this.freshness.lint(lint, (isShown) => {
      within(SETUP, () => this.#adaptNewModules());
      for (const { imports } of this.withImports) imports.beginLint(lint.file);
      this.types.fingerprints.beginLint();
      if (isShown) this.types.beginLint(lint.file);
      return action();
    });
  }

  /** Gives the present signature of a stored answer's types. Its program is loaded if need be. */
  signatureOfTypes(source: FileText, fingerprint: Fingerprint): string | undefined {
    const hasProgram = (): boolean => this.freshness.inputs.hasOwner(source.file);
    return this.lint({ ...source, hasProgram }, () =>
      this.withTypes?.fingerprints.signatureNow(source, fingerprint),
    );
  }

  get #all(): Adapter[] {
    return this.#areOn ? [this.types, this.#vue, ...this.#others] : [];
  }

  #adaptNewModules(): void {
    const { revision } = this.freshness.stateless;
    if (this.#revision === revision) return;
    this.#revision = revision;
    for (const [file, exports] of loadedModules()) this.#adapt(file, exports);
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
        adapter.unsupported.push({ name, version });
      }
    }
  }
}
