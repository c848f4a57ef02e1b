// Which of the loaded code is declared to judge each file by itself. No look from outside can tell
// whether code has a memory, so the table says it, or the project's package.json does.
import { join, relative, resolve } from "node:path";
import { bypassingHooks } from "../hooks/file-system";
import { loadedModules } from "../hooks/module-cache";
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
const PLUGIN = /(^|\/)(eslint|prettier)-plugin|^@prettier\/plugin/;
/** A module without any of these defines no function, and so no rule, parser or printer. */
const MAY_DEFINE_FUNCTION = /=>|\)\s*[{/:]|\b(eval|Function)\b/;
const COMMENT_LINE = /^\s*\/\/.*$/gm;
/** The ways from a module's exports to the functions that ESLint calls. */
const WAYS = ["default", "plugin", "parser", "rules", "processors", "languages"];
const ENTRY_POINTS = ["create", "parse", "parseForESLint", "preprocess", "postprocess"];
/** These lead to a config's plugins and parser, which are mostly another module's. */
const WAYS_OF_CONFIGS = ["configs", "plugins", "languageOptions"];
const COLLECTIONS = ["rules", "processors", "languages", "plugins", "configs"];

/** The rules', parsers' and processors' functions that the exports of some modules lead to. */
class Exports {
  readonly #files = new Map<unknown, string>();

  constructor(private readonly followsConfigs: boolean) {}

  fileOf(action: unknown): string | undefined {
    return this.#files.get(action);
  }

  add(file: string, value: unknown, isCollection = false): void {
    if (Object(value) !== value || this.#files.has(value)) return;
    this.#files.set(value, file);
    const isList = isCollection || (this.followsConfigs && Array.isArray(value));
    const keys = [isList ? Object.keys(value as object) : [], WAYS, ENTRY_POINTS];
    for (const key of [...keys, this.followsConfigs ? WAYS_OF_CONFIGS : []].flat()) {
      try {
        if (!(key in (value as object))) continue;
        this.add(file, Reflect.get(value as object, key), COLLECTIONS.includes(key));
      } catch {
        // A getter has failed to load an optional package, so it has nothing to give.
      }
    }
  }
}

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
  readonly #undeclared = new Map<
    string,
    { source?: string; hasFunction?: boolean; isLate: boolean }
  >();
  /** Packages of the table whose exception applies to the options in use. */
  readonly #excepted = new Set<string>();
  /** The revision at which the suspects were last sorted out. */
  #sorted = 0;

  constructor(directory: string) {
    for (const each of upwards(directory)) {
      const entries = bypassingHooks(() => readManifest(each))?.keg?.stateless;
      for (const entry of Array.isArray(entries) ? entries.map(String) : []) {
        if (!entry.startsWith(".")) this.#ownNames.push(entry);
        else this.#ownPaths.push(bypassingHooks(() => realPath(resolve(each, entry))));
      }
    }
  }

  /** `isLate` for a module that a lint or another thread has loaded, and so surely runs. */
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

  /** For a formatter's options, once it has loaded their plugins. */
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
    if (home && !this.#packages.has(home)) this.#meet(home);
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
  get suspects(): string[] {
    for (const [file, module] of this.#sorted === this.revision ? [] : this.#undeclared) {
      // A package that was loaded later may have it as a library.
      if (!this.isDeclared(file)) module.source ??= bypassingHooks(() => sourceOf(file));
      // What a compiler has made of a file always has a function around it.
      const written = (): string => bypassingHooks(() => sourceOf(file)) || (module.source ?? "");
      module.hasFunction ??=
        !this.isDeclared(file) && MAY_DEFINE_FUNCTION.test(written().replace(COMMENT_LINE, ""));
      const isSuspect = !this.isDeclared(file) && module.hasFunction;
      if (!isSuspect) this.#undeclared.delete(file);
    }
    this.#sorted = this.revision;
    return [...this.#undeclared.keys(), ...this.#excepted];
  }

  get loadedDuringLints(): string[] {
    return this.suspects.filter((file) => this.#undeclared.get(file)?.isLate);
  }

  /**
   * Gives, for each function, the undeclared module that it may come from. A declared package's
   * helper can wrap any code, so a function counts as declared only if such a package exports it.
   */
  originsOf(actions: unknown[], mustBeExported = true): (string | undefined)[] {
    const { suspects } = this;
    if (suspects.length === 0 || actions.length === 0) return [];
    const modules = mustBeExported ? loadedModules() : new Map<string, unknown>();
    const declared = [...modules.keys()].filter((file) => this.isDeclared(file));
    // A config hands on what others define, so it counts only for what no module exports itself.
    const owners = [false, true].flatMap((followsConfigs) =>
      [suspects, declared].map((files) => {
        const exports = new Exports(followsConfigs);
        return once(() => (files.forEach((file) => exports.add(file, modules.get(file))), exports));
      }),
    );
    const homes = new Map<string, string | undefined>();
    return actions.map((action) => {
      if (typeof action !== "function") return undefined;
      // A config may have put a function of its own among a declared package's exports.
      const text = Function.prototype.toString.call(action);
      const defines = (file: string): boolean =>
        this.#undeclared.get(file)?.source?.includes(text) ?? false;
      if (!homes.has(text)) homes.set(text, suspects.find(defines));
      if (homes.get(text) || !mustBeExported) return homes.get(text);
      const owner = owners
        .find((exports) => exports().fileOf(action))?.()
        .fileOf(action);
      return owner && this.isDeclared(owner) ? undefined : (owner ?? suspects[0]);
    });
  }

  #meet(home: Package): void {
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

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

function sourceOf(file: string): string {
  try {
    return readIfPresent(file) ?? "";
  } catch {
    // It is too large to read, and so is no plain data.
    return "=>";
  }
}

/** As a project's package.json would name the code in this file. */
export function entryFor(file: string): string {
  return packageOf(file)?.name ?? `./${relative(".", file)}`;
}
