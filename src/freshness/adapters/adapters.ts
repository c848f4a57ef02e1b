// All adapters, and the patching of their packages.
import { bypassingHooks } from "../../hooks/file-system";
import { afterLoad, rewriteSources } from "../../hooks/modules";
import { readManifest } from "../../project/directories";
import type { FileText } from "../../protocol/worker";
import { Adapted } from "./adapted";
import type { Patch } from "./adapter";
import { browserslist } from "./browserslist";
import { importPlugin } from "./import";
import { nodeResolver } from "./import-resolver-node";
import { typescriptResolver3, typescriptResolver4 } from "./import-resolver-typescript";
import { importX } from "./import-x";
import { nPlugin } from "./n";
import { nextPlugin } from "./next";
import { svelteParser } from "./svelte";
import { typescriptEslint } from "./typescript-eslint";
import type { TypeUse } from "./typescript-witness";
import { vueConfig } from "./vue";

const ALL = [
  ...[typescriptEslint, importPlugin, importX, nPlugin, nextPlugin, svelteParser, vueConfig],
  ...[nodeResolver, typescriptResolver3, typescriptResolver4, browserslist],
];

/** Where a patched module finds its adapter. */
const REGISTRY = "keg.adapters";
const PACKAGE_FILE = /^(.*\/node_modules\/((?:@[^/]+\/)?[^/]+))\/(.*)$/;

/** The code may give new values to the module's own names, even to constants. */
function withCode(source: string, code: string, index: number): string {
  const names = Array.from(code.matchAll(/(?<=^\s*|[;{] )(\w+) = /gm), ([, name]) => name);
  const constants = new RegExp(`^(export )?const(?= (${names.join("|")}) =)`, "gm");
  const keg = `globalThis[Symbol.for("${REGISTRY}")]?.[${index}]`;
  return `${source.replace(constants, "$1let  ")}\n;(keg => keg?.safely(() => {${code}\n}))(${keg});\n`;
}

export class Adapters {
  /** Loaded packages whose adapter does not fit. */
  misfits: { name: string; version: string }[] = [];
  readonly #all: Adapted[];

  constructor(private readonly dependOn: (file: string) => void) {
    // Tests turn them off, to show that no answer rests on one.
    const wanted = process.env.KEG_PRIVATE_ADAPTERS === "0" ? [] : ALL;
    this.#all = wanted.map((create) => new Adapted(create, dependOn));
    Reflect.set(globalThis, Symbol.for(REGISTRY), this.#all);

    const packages = this.#all.flatMap(({ adapter }) =>
      adapter.patches.map((each) => each.package),
    );
    const pattern = new RegExp(`/node_modules/(${packages.join("|")})/`);
    rewriteSources(pattern, (source, file) =>
      this.#patchesFor(file).reduce(
        (text, [{ code }, adapted]) =>
          code ? withCode(text, code, this.#all.indexOf(adapted)) : text,
        source,
      ),
    );
    afterLoad(pattern, (module) => {
      for (const [{ loaded }, adapted] of this.#patchesFor(module.filename)) {
        adapted.safely(() => loaded?.(module));
      }
    });
  }

  /** The packages that a reload leaves loaded. */
  get keptPackages(): string[] {
    return this.#active.filter((each) => each.survivesReload).map(({ name }) => name);
  }

  /** Gets the adapters of dropped packages ready for their new copies. */
  reload(): void {
    this.misfits = [];
    for (const [index, each] of this.#all.entries()) {
      if (!each.survivesReload) this.#all[index] = new Adapted(ALL[index]!, this.dependOn);
    }
  }

  /** To be called before a lint, if modules have been loaded since the last call. */
  noteConfig(): void {}

  get trustsProjectErrors(): boolean {
    return this.#active.some(({ adapter }) => adapter.trustsProjectErrors?.());
  }

  get millisecondsOnTypes(): number {
    return this.#all.reduce((sum, each) => sum + each.milliseconds, 0);
  }

  get withTypes(): Adapted | undefined {
    return this.#active.find(({ adapter }) => adapter.witnesses);
  }

  get withImports(): Adapted[] {
    return this.#active.filter(({ imports }) => !imports.isEmpty);
  }

  /** Of the lint that has just ended. */
  typeUseBy(source: FileText): TypeUse | undefined {
    return this.#all.find(({ adapter }) => adapter.witnesses)?.adapter.witnesses?.useBy(source);
  }

  /** Before each lint, of a shown text or not. */
  noteLint(file: string): void {
    for (const { imports, adapter } of this.#all) {
      imports.beginLint(file);
      adapter.witnesses?.beginLint();
    }
  }

  vouchFor(plugin: string): boolean {
    return this.#active.some(({ adapter }) => adapter.vouchesFor?.test(plugin));
  }

  beginRequest(): void {
    for (const each of this.#active) each.safely(() => each.adapter.beginRequest?.());
  }

  /** Gives the name of an adapter that failed to get its package ready. */
  beginLint(file: string): string | undefined {
    return this.#active.find((each) => !each.safely(() => each.adapter.beginLint?.(file)))?.name;
  }

  get #active(): Adapted[] {
    return this.#all.filter((each) => each.isActive);
  }

  #patchesFor(file: string): [Patch, Adapted][] {
    const [, root = "", name, inner = ""] = PACKAGE_FILE.exec(file) ?? [];
    return this.#all.flatMap((adapted) =>
      adapted.adapter.patches
        .filter((patch) => patch.package === name && patch.files.includes(inner))
        .flatMap((patch): [Patch, Adapted][] => {
          const version = bypassingHooks(() => readManifest(root)?.version) ?? "";
          const isKnown = patch.versions.test(version);
          if (isKnown) adapted.roots.add(root);
          else adapted.hasSteppedAside = true;
          if (!isKnown && !this.misfits.some((each) => each.name === name))
            this.misfits.push({ name: patch.package, version });
          return isKnown ? [[patch, adapted]] : [];
        }),
    );
  }
}
