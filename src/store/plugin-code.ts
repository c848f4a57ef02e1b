// Tells a plugin's functions from those of its libraries, by looking for their source in its files.
// The inspector knows where a function is from, but takes long to say so of a large library's.
import { readFileSync } from "node:fs";
import { relative } from "node:path";
import { isInstalled } from "../freshness/facts";
import { packageNameOf } from "../freshness/recorders/reading";
import { bypassingHooks } from "../hooks/file-system";

const LIKELY_HOME = /eslint-(plugin|config)|@typescript-eslint\/utils|@eslint\/compat/;
/** What a compiler adds as it turns TypeScript into CommonJS. */
const ADDED_BY_COMPILER = /^_|^import_|^(void|default|exports|\d+)$/;

export const sourceOf = (action: object): string => Function.prototype.toString.call(action);
export const wordsIn = (text: string): Set<string> => new Set(text.match(/[\p{ID_Continue}$]+/gu));

const isBound = (action: object): boolean =>
  String(Reflect.get(action, "name")).startsWith("bound ");

/** The scripts that a worker has loaded. Each is read when it is first asked about. */
export class Scripts {
  readonly own: string[];
  readonly installed: string[];
  readonly #tests = new Map<string, (source: string) => boolean>();

  constructor(files: string[]) {
    this.own = files.filter((file) => !isInstalled(file));
    this.installed = files.filter(isInstalled);
  }

  isOwn(action: unknown): boolean {
    return (
      typeof action === "function" && this.own.some((file) => this.has(file, sourceOf(action)))
    );
  }

  packageWith(source: string): string | undefined {
    const likely = this.installed.filter((file) => LIKELY_HOME.test(file));
    const home = [...likely, ...this.installed].find((file) => this.has(file, source));
    return home && packageNameOf(home);
  }

  has(file: string, source: string): boolean {
    if (!this.#tests.has(file)) this.#tests.set(file, testFor(file));
    return this.#tests.get(file)?.(source) ?? false;
  }

  dropTexts(): void {
    this.#tests.clear();
  }
}

function testFor(file: string): (source: string) => boolean {
  let text: string;
  try {
    text = bypassingHooks(() => readFileSync(file, "utf8"));
  } catch {
    // It was only looked for.
    return () => false;
  }
  if (!/\.[cm]?ts$/.test(file)) return (source) => text.includes(source);
  // What runs is not what was written, but it is made of the same words.
  const words = wordsIn(text);
  return (source) =>
    [...wordsIn(source)].every((word) => words.has(word) || ADDED_BY_COMPILER.test(word));
}

/** The project's own scripts, and each package that one of the plugin's rules is made in. */
export class PluginCode {
  readonly #files: string[];
  readonly #packages = new Set<string | undefined>();

  constructor(readonly scripts: Scripts) {
    this.#files = [...scripts.own];
  }

  get isOwn(): boolean {
    return this.#packages.size === 0;
  }

  /** `reader` is a package's name, or the path of one of the project's files. */
  includes(reader: string): boolean {
    return (
      this.#packages.has(reader) || this.scripts.own.some((file) => relative(".", file) === reader)
    );
  }

  /** A rule is often wrapped, by another package than its own: each layer has a `create`. */
  takes(action: object, isCreate: boolean): boolean {
    const { scripts } = this;
    const source = sourceOf(action);
    if (source.endsWith("{ [native code] }")) return isBound(action);
    if (this.#files.some((file) => scripts.has(file, source))) return true;
    if (!isCreate) return false;
    const home = scripts.packageWith(source);
    if (home) this.#files.push(...scripts.installed.filter((each) => packageNameOf(each) === home));
    this.#packages.add(home);
    return true;
  }
}
