// Node's resolver looks at the disk in native code, so its steps are retraced here.
import { readdirSync } from "node:fs";
import Module from "node:module";
import { dirname, join, resolve } from "node:path";
import { callingFiles } from "../../hooks/call-stack";
import { bypassingHooks } from "../../hooks/file-system";
import { statOf, upwards } from "../../project/directories";
import { isScript } from "../../project/script";
import { type FactKind, isInstalled } from "../facts";
import { VOLATILE } from "./files";
import { LOADER, type Sink } from "./reading";

const PACKAGE = /^(.*\/node_modules(?:\/@[^/]+)?)\/[^@./][^/]*/;
const AHEAD_OF_INDEX = [".js", ".json", "/package.json"];
const RESOLVED_AS = ["", ...AHEAD_OF_INDEX, "/index.js"];

interface Resolver {
  _resolveFilename: (request: string, parent?: Module, ...rest: unknown[]) => string;
  findPackageJSON?: (...args: unknown[]) => string | undefined;
}

export class ModuleRecorder {
  readonly #seen = new Set<string>();

  constructor(private readonly sink: Sink) {
    const resolver = Module as unknown as Resolver;
    const { _resolveFilename, findPackageJSON } = resolver;
    const retrace = this.#retrace.bind(this);
    resolver._resolveFilename = function (request, parent, ...rest) {
      let found: string | undefined;
      try {
        return (found = _resolveFilename.call(this, request, parent, ...rest));
      } finally {
        const { paths } = (rest[1] ?? {}) as { paths?: string[] };
        const origins = paths ?? (parent?.filename ? [dirname(parent.filename)] : []);
        bypassingHooks(() => origins.forEach((origin) => retrace(request, resolve(origin), found)));
      }
    };
    resolver.findPackageJSON &&= (...args) => {
      const found = findPackageJSON?.(...args);
      if (found) bypassingHooks(() => this.#depend("presence", found));
      return found;
    };
    bypassingHooks(() => this.#resolvesFrom(process.cwd()));
  }

  /** For a file that the setup has read. */
  noteLoad(path: string): void {
    if (isInstalled(path)) return this.#usesPackageOf(path);
    if (isScript(path)) this.#resolvesFrom(dirname(path));
  }

  /**
   * An import that fails reads nothing. But for `node --watch`, Node reports the path that it missed
   * to `process.send`, straight after it has read a variable. So for that one read, both are there.
   */
  wantsMissReported(variable: string | symbol): boolean {
    if (variable !== "WATCH_REPORT_DEPENDENCIES" || process.send) return false;
    if (callingFiles()[0] !== "node:internal/modules/esm/resolve") return false;
    process.send = (message: Record<string, string[]>) => {
      delete process.send;
      bypassingHooks(() =>
        Object.values(message)
          .flat()
          .forEach((path) => this.#depend("presence", path)),
      );
      return true;
    };
    return true;
  }

  #depend(kind: FactKind, path: string): void {
    if (!VOLATILE.test(path)) this.sink.depend({ kind, path }, { isOfDisk: true, reader: LOADER });
  }

  #isFirst(key: string): boolean {
    return this.#seen.size < this.#seen.add(key).size;
  }

  /** A file that was found at the first or second try needs no fact beyond its content. */
  #retrace(request: string, origin: string, found: string | undefined): void {
    const isPath = /^[./]/.test(request);
    if (!isPath && !isInstalled(`${origin}/`)) this.#resolvesFrom(origin);
    if (!isPath && found) return found.startsWith("/") ? this.#usesPackageOf(found) : undefined;

    const targets = isPath
      ? [resolve(origin, request)]
      : upwards(origin)
          .map((directory) => join(directory, "node_modules"))
          .filter((packages) => statOf(packages))
          .map((packages) => join(packages, request));
    for (const target of targets) {
      if (isInstalled(target) && (found === target || found === `${target}.js`)) continue;
      const all = isPath || statOf(dirname(target)) ? RESOLVED_AS : [""];
      const ends = isInstalled(target) && found === `${target}/index.js` ? AHEAD_OF_INDEX : all;
      for (const end of ends) this.#depend("presence", target + end);
    }
  }

  #usesPackageOf(file: string): void {
    const [root, neighbours] = PACKAGE.exec(file) ?? [];
    if (!root || !neighbours || !this.#isFirst(root)) return;
    this.#depend("content", `${root}/package.json`);
    this.#depend("packages", `${root}/node_modules`);
    this.#depend("packages", neighbours);
  }

  #resolvesFrom(directory: string): void {
    if (!this.#isFirst(`${directory}/`)) return;
    let isInPackage = false;
    for (const each of upwards(directory)) {
      const manifest = join(each, "package.json");
      if (!isInPackage) this.#depend("content", manifest);
      isInPackage ||= statOf(manifest) !== undefined;

      const packages = join(each, "node_modules");
      if (!this.#isFirst(`${packages}/`)) continue;
      this.#depend("packages", packages);
      for (const name of statOf(packages)?.isDirectory() ? readdirSync(packages) : []) {
        if (name.startsWith("@")) this.#depend("packages", join(packages, name));
      }
    }
  }
}
