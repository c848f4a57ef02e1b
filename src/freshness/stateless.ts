// Tells which loaded code is declared to keep no state from one file to the next. That cannot be
// seen from outside, so it comes from keg's table or the project's package.json.
import { join, relative, resolve } from "node:path";
import { bypassingHooks } from "../hooks/file-system";
import { readIfPresent, readManifest, realPath, upwards } from "../project/directories";
import { satisfies } from "../project/listed";
import { type Package, packageOf } from "./packages";
import table from "./stateless-packages.json";

export interface Declaration {
  versions: string;
  /** Rules, without their prefix, that keep state between files, and why. */
  except?: Record<string, string>;
  /** All that those rules keep, if it is one value for each file. A change of it is a reload. */
  keepsParserService?: string;
  /** Settings under which the package keeps what it has found for the first file. */
  exceptSettings?: Record<string, string | { value: string; unlessSameInstall: string }>;
}

const TABLE = table as Record<string, string | Declaration | undefined>;
/** A declaration covers a package's libraries, but not the plugins that it brings along. */
const PLUGIN = /(^|\/)(eslint|prettier)-plugin|^@prettier\/plugin|(^|\/)stylelint-/;
/** A module without any of these defines no function, and so no rule, parser or printer. */
const MAY_DEFINE_FUNCTION = /=>|\)\s*[{/:]|\b(eval|Function)\b/;
const COMMENT_LINE = /^\s*\/\/.*$/gm;

export class StatelessCode {
  /** The entries of the table that are in use. */
  readonly declarations = new Map<Package, Declaration>();
  /** Changes whenever a module is loaded. */
  revision = 0;

  readonly #ownPaths: string[] = [];
  readonly #ownNames: string[] = [];
  readonly #packages = new Set<Package>();
  readonly #declared = new Set<Package>();
  readonly #libraries = new Set<string>();
  readonly #loaded = new Set<string>();
  /** The modules that were not declared as they loaded, and their text once it is needed. */
  readonly #undeclared = new Map<string, { source?: string; isLate: boolean; isRead?: boolean }>();
  /** Packages of the table whose exception applies to the options in use. */
  readonly #excepted = new Set<string>();
  /** The revision at which the undeclared modules were last filtered. */
  #filteredAt = 0;

  constructor(directory: string) {
    for (const each of upwards(directory)) {
      const entries = bypassingHooks(() => readManifest(each))?.keg?.stateless;
      for (const entry of Array.isArray(entries) ? entries.map(String) : []) {
        if (!entry.startsWith(".")) this.#ownNames.push(entry);
        else this.#ownPaths.push(bypassingHooks(() => realPath(resolve(each, entry))));
      }
    }
  }

  /** `isLate` is set if a lint or another thread has loaded the module, which then surely runs. */
  noteLoad(file: string, isLate: boolean, source?: string): void {
    if (this.#loaded.has(file) && source === undefined) return;
    this.#loaded.add(file);
    this.revision++;
    if (!this.isDeclared(file) && !file.endsWith(".json")) {
      this.#undeclared.set(file, { source, isLate });
    }
  }

  forgetSetup(): void {
    for (const each of [this.#loaded, this.#undeclared, this.#excepted]) each.clear();
  }

  /** Notes the exceptions that apply to a formatter's options, once it has loaded their plugins. */
  noteOptions(options: object): void {
    for (const [{ name, root }, { exceptSettings = {} }] of this.declarations) {
      const applies = Object.entries(exceptSettings).some(
        ([option, value]) => Reflect.get(options, option) === value,
      );
      if (applies && !this.#ownNames.includes(name)) this.#excepted.add(root);
    }
  }

  isDeclared(file: string): boolean {
    const home = packageOf(file);
    if (home && !this.#packages.has(home)) this.#addPackage(home);
    return (home !== undefined && this.#declared.has(home)) || this.isDeclaredByProject(file);
  }

  isDeclaredByProject(file: string): boolean {
    if (this.#ownPaths.some((path) => join(file, "/").startsWith(join(path, "/")))) return true;
    const home = packageOf(file);
    if (home) return this.#ownNames.includes(home.name);
    // A workspace's package is linked, and so lies outside node_modules.
    const nameOf = (each: string): string => bypassingHooks(() => readManifest(each)?.name) ?? "";
    const name = this.#ownNames.length > 0 && upwards(file).map(nameOf).find(Boolean);
    return name ? this.#ownNames.includes(name) : false;
  }

  /** The undeclared modules that define functions. While there are none, all code is declared. */
  get undeclaredModules(): string[] {
    for (const [file, module] of this.#filteredAt === this.revision ? [] : this.#undeclared) {
      // A declared package that was loaded later may have it as a library.
      const isDeclared = this.isDeclared(file);
      if (!isDeclared && module.isRead) continue;
      // What a compiler has made of a file always has a function around it, so the file is read.
      const text = isDeclared ? "" : bypassingHooks(() => sourceOf(file)) || (module.source ?? "");
      module.source ??= text;
      module.isRead = true;
      if (!MAY_DEFINE_FUNCTION.test(text.replace(COMMENT_LINE, ""))) this.#undeclared.delete(file);
    }
    this.#filteredAt = this.revision;
    return [...this.#undeclared.keys(), ...this.#excepted];
  }

  get loadedDuringLints(): string[] {
    return this.undeclaredModules.filter((file) => this.#undeclared.get(file)?.isLate);
  }

  /** Whether the source of an undeclared module contains the text of a function. */
  defines(file: string, text: string): boolean {
    return this.#undeclared.get(file)?.source?.includes(text) ?? false;
  }

  #addPackage(home: Package): void {
    this.#packages.add(home);
    const entry = TABLE[home.name];
    const declaration = typeof entry === "string" ? { versions: entry } : entry;
    const isInTable =
      declaration && satisfies(home.version.replace(/-.*/, ""), declaration.versions);
    if (isInTable) this.declarations.set(home, declaration);
    const isLibrary = this.#libraries.has(home.name) && !PLUGIN.test(home.name);
    if (isInTable || isLibrary || this.#ownNames.includes(home.name)) this.#declare(home);
  }

  #declare(home: Package): void {
    this.#declared.add(home);
    for (const name of home.dependencies) this.#libraries.add(name);
    for (const each of this.#packages) {
      const isLibrary = home.dependencies.includes(each.name) && !PLUGIN.test(each.name);
      if (isLibrary && !this.#declared.has(each)) this.#declare(each);
    }
  }
}

function sourceOf(file: string): string {
  try {
    return readIfPresent(file) ?? "";
  } catch {
    // It is too large to read, and so is no plain data.
    return "=>";
  }
}

/** Gives the entry with which a project's package.json would declare this file. */
export function entryFor(file: string): string {
  return packageOf(file)?.name ?? `./${relative(".", file)}`;
}
