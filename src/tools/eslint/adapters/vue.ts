// Vue's TypeScript config globs for every component as it loads, and sorts them by their script's
// language with `reduce`. Only a config with typed rules uses the groups, so the work is put off
// until they are used, and only a change to them matters.
import { relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { wrap } from "../../../hooks/wrap";
import type { Change } from "../../../freshness/inputs";
import { Adapter, type SupportedPackage } from "./adapter";

type Groups = { vueFilesWithScriptTs: string[]; otherVueFiles: string[] };
type Reducer = (groups: Groups, file: string) => Groups;

const noGroups = (): Groups => ({ vueFilesWithScriptTs: [], otherVueFiles: [] });

/** An array that is filled when it is first used, unless that is for one of `members`. */
function lazyArray(fill: () => string[], members: object = {}): string[] {
  let items: string[] | undefined;
  const filled = (target: string[]): string[] => (items ??= Object.assign(target, fill()));
  return new Proxy<string[]>([], {
    get: (target, name): unknown =>
      Reflect.get(Object.hasOwn(members, name) ? members : filled(target), name),
    has: (target, name) => name in filled(target),
    ownKeys: (target) => Reflect.ownKeys(filled(target)),
  });
}

export class VueConfig extends Adapter {
  readonly packages: SupportedPackage[] = [
    {
      name: "@vue/eslint-config-typescript",
      majors: [14],
      files: ["dist/index.mjs", "dist/index.cjs"],
      adapt() {},
    },
    {
      name: "fast-glob",
      majors: [2, 3],
      files: ["out/index.js"],
      adapt: (glob) => this.#wrap(glob),
    },
  ];
  /** Each tells whether some groups that are in use have outlasted a change. */
  readonly #checks: ((change: Change) => boolean)[] = [];

  /** fast-glob may stay loaded, as a dependency of the parser. */
  reload(): void {
    this.#checks.length = 0;
  }

  protected update(change: Change): boolean {
    try {
      return this.#checks.every((check) => check(change));
    } catch {
      // A component has gone.
      return false;
    }
  }

  #wrap(fastGlob: object): void {
    wrap(fastGlob, "sync", (call, args) => {
      if (!isDeepStrictEqual(args[0], ["**/*.vue"])) return call(...args);
      const glob = (): string[] => call(...args) as string[];
      const { cwd = "." } = (args[1] ?? {}) as { cwd?: string };
      const reduce = (...rest: [Reducer, Groups]): Groups =>
        isDeepStrictEqual(rest[1], noGroups())
          ? this.#lazyGroups(glob, rest[0], cwd)
          : glob().reduce(...rest);
      return lazyArray(glob, { reduce });
    });
  }

  #lazyGroups(glob: () => string[], reducer: Reducer, cwd: string): Groups {
    const list = (): string[] => this.own(glob);
    const group = (files: string[]): Groups => this.own(() => files.reduce(reducer, noGroups()));
    const load = (): Groups => {
      const files = list();
      const loaded = group(files);
      this.#checks.push(({ kind, path }) => {
        if (kind !== "content") return isDeepStrictEqual(list().sort(), files.toSorted());
        const file = relative(cwd, path);
        const isTyped = (each: Groups): boolean => each.vueFilesWithScriptTs.includes(file);
        return !files.includes(file) || isTyped(group([file])) === isTyped(loaded);
      });
      return loaded;
    };
    let groups: Groups | undefined;
    return {
      vueFilesWithScriptTs: lazyArray(() => (groups ??= load()).vueFilesWithScriptTs),
      otherVueFiles: lazyArray(() => (groups ??= load()).otherVueFiles),
    };
  }
}
